namespace Wpmec.Plugins.Priced;

public sealed record PricedOptions
{
    [Option(
        "target_delay",
        "The latency to aim for; a longer one saves energy. By default 2.5 slots, or a third of the shortest deadline if that is less.",
        Unit = Unit.Seconds,
        Above = 0
    )]
    public double? TargetDelaySeconds { get; init; }
}

[Model("priced", "Learns a price per bit and per joule for each device, and takes each slot's cheapest decision at those prices.")]
public sealed class Priced : IScheduler
{
    private const double DefaultTargetSlots = 2.5;
    private const double DeadlinesPerTarget = 3;

    // Beyond this, the most that waiting may cost would fall below the least, and nothing would hold the queues.
    private const double LongestTargetSlots = Tuning.MostElasticity / Tuning.LeastSavingPerSlot;

    private readonly Network network;
    private readonly PricedSlot cheapest;
    private readonly PricedBeams? beams;
    private readonly PriceScale scale;
    private readonly UsableGains gains;
    private readonly TaskRules tasks;
    private readonly WaitingPrice waiting;
    private readonly TargetWatch watch;
    private readonly EdgePrices edge;
    private readonly DevicePrices[] groups;
    private readonly double[] bitPrices;
    private readonly double[] joulePrices;
    private readonly bool hasOwnTarget;
    private double spendingWorth;

    public Priced(PricedOptions options, RunContext context)
    {
        network = context.Network;
        var slotSeconds = network.Timing.SlotSeconds;
        var deadlineSlots = network.Devices.Min(device => device.DeadlineSeconds) / slotSeconds;
        var targetSeconds = options.TargetDelaySeconds
            ?? Math.Clamp(deadlineSlots / DeadlinesPerTarget, WaitingPrice.ShortestTargetSlots, DefaultTargetSlots) * slotSeconds;
        (cheapest, beams) = (new PricedSlot(network, withCircuitPower: true), PricedBeams.For(network));
        (scale, gains, tasks, edge) = (new PriceScale(network), new UsableGains(network), new TaskRules(network), new EdgePrices(network));
        waiting = new WaitingPrice(network, Math.Clamp(targetSeconds / slotSeconds, WaitingPrice.ShortestTargetSlots, LongestTargetSlots));
        (watch, hasOwnTarget) = (new TargetWatch(context, targetSeconds), options.TargetDelaySeconds is not null);
        groups = [.. network.Devices.Chunk(Width).Select(four => new DevicePrices(network, four))];
        (bitPrices, joulePrices) = (context.Publish("bit_price"), context.Publish("joule_price"));
    }

    public void Decide(Slot slot, Decision decision)
    {
        gains.Read(slot);
        beams?.Read(slot, gains.Values);

        // Only the scale's size matters, so a few slots' gains are enough.
        if (slot.Index < 16 || slot.Index % 16 == 0)
        {
            scale.Observe(gains.Values);
        }

        tasks.Read(slot, gains, cheapest.MostLocalBits);
        SetPrices(slot);
        beams?.Aim(joulePrices, gains.Values, slot.BatteryJoules);
        cheapest.Minimise(bitPrices, joulePrices, gains.Values, tasks.WorkableBits(slot), slot.BatteryJoules);
        Learn();

        foreach (var source in cheapest.Sources)
        {
            var window = new WptWindow(source, network.AccessPoints[source].MaxWptWatts, network.Timing.RadioSeconds);
            decision.WptWindows.Add(beams is null ? window : window with { Beams = beams.BeamOf(source) });
        }

        for (var accessPoint = 0; accessPoint < cheapest.DeviceOf.Length; accessPoint++)
        {
            if (cheapest.DeviceOf[accessPoint] is >= 0 and var device && tasks.Settle(slot, cheapest, device))
            {
                decision.Upload(device, accessPoint, cheapest.Watts[device], cheapest.UploadSeconds[device]);
                var downlink = beams?.SoloGain(device, accessPoint) ?? slot.Downlink(accessPoint)[device];
                edge.CountUpload(device, accessPoint, cheapest.UploadedBits[device], downlink);
                gains.Expect(device, accessPoint, slot.BacklogBits[device] - cheapest.Bits[device]);
            }
        }

        cheapest.Hertz.AsSpan(0, bitPrices.Length).CopyTo(decision.CpuHertz);
    }

    private void SetPrices(Slot slot)
    {
        var (backlog, arrived) = (Lanes.Zero, Lanes.Zero);
        for (var i = 0; i < bitPrices.Length; i += Width)
        {
            var isSaturated = DevicePrices.IsSaturated(Load(slot.BacklogBits, i));
            backlog += Where(isSaturated, Lanes.Zero, Load(slot.BacklogBits, i));
            arrived += Where(isSaturated, Lanes.Zero, Load(slot.ArrivedBits, i));
        }

        waiting.Update(Sum(arrived), Sum(backlog), tasks.UnseenBitSlots, slot.PreviousEnergyJoules, spendingWorth);
        watch.Add(slot.Index, Sum(arrived), Sum(backlog) + (hasOwnTarget ? tasks.UnseenBitSlots : 0));
        edge.Set(slot, waiting, cheapest.CyclePrices);
        for (var i = 0; i < bitPrices.Length; i += Width)
        {
            ref var group = ref groups[i / Width];
            group.Set(
                Load(slot.BacklogBits, i),
                Load(slot.BatteryJoules, i),
                Load(scale.SoloJoulePrices, i),
                Load(tasks.WaitedSlots, i),
                waiting
            );
            Store(bitPrices.AsSpan(), i, group.PerBit);
            Store(joulePrices.AsSpan(), i, group.PerJoule);
        }
    }

    private void Learn()
    {
        var worth = Lanes.Zero;
        for (var i = 0; i < bitPrices.Length; i += Width)
        {
            ref var group = ref groups[i / Width];
            var spent = Load(cheapest.SpentJoules, i);
            group.Learn(Load(cheapest.Bits, i), spent, Load(cheapest.Slack, i));
            worth += Only(Positive(spent), group.JouleWorth * spent);
        }

        spendingWorth = Sum(worth);
    }
}
