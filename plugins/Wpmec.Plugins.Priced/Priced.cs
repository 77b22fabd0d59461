namespace Wpmec.Plugins.Priced;

public sealed record PricedOptions
{
    [Option(
        "target_delay",
        "The latency to aim for; a longer one saves energy. By default 2.5 slots, or none if every device has a deadline.",
        Unit = Unit.Seconds,
        Above = 0
    )]
    public double? TargetDelaySeconds { get; init; }

    [Option(
        "drop_cost",
        "The access points' energy that one dropped task is worth. By default, 1% of the tasks are worth all that they can spend.",
        Unit = Unit.Joules,
        Above = 0
    )]
    public double? DropJoules { get; init; }
}

[Model("priced", "Learns a price per bit and per joule for each device, and takes each slot's cheapest decision at those prices.")]
public sealed class Priced : IScheduler
{
    private const double DefaultTargetSlots = 2.5;

    // Beyond this, the most that waiting may cost would fall below the least, and nothing would hold the queues.
    private const double LongestTargetSlots = Tuning.MostElasticity / Tuning.LeastSavingPerSlot;

    private readonly Network network;
    private readonly PricedSlot cheapest;
    private readonly PricedBeams? beams;
    private readonly PriceScale scale;
    private readonly UsableGains gains;
    private readonly TaskAges ages;
    private readonly TaskPlanners? tasks;
    private readonly SharedRadio? radio;
    private readonly WaitingPrice waiting;
    private readonly TargetWatch watch;
    private readonly EdgePrices edge;
    private readonly DevicePrices[] groups;
    private readonly double[] bitPrices;
    private readonly double[] joulePrices;
    private readonly double[] alarms;
    private readonly double[] neededJoules;
    private readonly List<Upload> uploads = [];
    private readonly Upload[] uploadOf;
    private readonly bool hasOwnTarget;
    private double spendingWorth;

    public Priced(PricedOptions options, RunContext context)
    {
        network = context.Network;
        var slotSeconds = network.Timing.SlotSeconds;
        var hasDeadlines = network.Devices.All(device => double.IsFinite(device.DeadlineSeconds));
        var targetSeconds = options.TargetDelaySeconds ?? (hasDeadlines ? LongestTargetSlots : DefaultTargetSlots) * slotSeconds;
        (cheapest, beams) = (new PricedSlot(network, withCircuitPower: true), PricedBeams.For(network));
        (scale, gains, ages) = (new PriceScale(network), new UsableGains(network), new TaskAges(network));
        edge = new EdgePrices(network, cheapest.CyclePrices);
        tasks = network.Devices.Any(TaskPlanners.Needs) ? new TaskPlanners(network, edge, options.DropJoules) : null;
        (alarms, neededJoules) = (Padded(network.Devices.Count), Padded(network.Devices.Count));
        uploadOf = new Upload[network.Devices.Count];
        waiting = new WaitingPrice(network, Math.Clamp(targetSeconds / slotSeconds, WaitingPrice.ShortestTargetSlots, LongestTargetSlots));
        (watch, hasOwnTarget) = (new TargetWatch(context, targetSeconds), options.TargetDelaySeconds is not null);
        groups = [.. network.Devices.Chunk(Width).Select(four => new DevicePrices(network, four))];
        (bitPrices, joulePrices) = (context.Publish("bit_price"), context.Publish("joule_price"));
        radio = SharedRadio.For(network, gains, joulePrices, BidOf);
    }

    public void Decide(Slot slot, Decision decision)
    {
        gains.Read(slot);
        beams?.Read(slot, gains.Values);

        // Only the scale's size matters, so a few slots' gains are enough.
        if (slot.Index < 16 || slot.Index % 16 == 0)
        {
            scale.Observe(gains.Values);
            tasks?.Observe(gains);
        }

        ages.Read(slot);
        tasks?.Read(slot, neededJoules);
        SetPrices(slot);
        beams?.Aim(joulePrices, gains.Values, slot.BatteryJoules);
        var backlog = tasks is null
            ? slot.BacklogBits
            : tasks.Prepare(slot, bitPrices, joulePrices, alarms, waiting.For(Lanes.Zero)[0], gains);
        cheapest.Price(bitPrices, joulePrices, gains.Values, backlog, slot.BatteryJoules);
        tasks?.Bid(cheapest.UploadCosts, gains.Uplinks);
        cheapest.Choose(joulePrices, gains.Values);
        ListUploads();
        if (radio is not null)
        {
            radio.Fill(slot, cheapest, uploads);
            foreach (var (device, link, _) in uploads)
            {
                cheapest.Accept(device, link.AccessPoint, link.Gain, link.Share);
            }
        }

        foreach (var source in cheapest.Sources)
        {
            var window = new WptWindow(source, network.AccessPoints[source].MaxWptWatts, network.Timing.RadioSeconds);
            decision.WptWindows.Add(beams is null ? window : window with { Beams = beams.BeamOf(source) });
        }

        cheapest.Hertz.AsSpan(0, bitPrices.Length).CopyTo(decision.CpuHertz);
        if (tasks is not null)
        {
            Array.Clear(uploadOf);
            foreach (var upload in uploads)
            {
                uploadOf[upload.Device] = upload;
            }

            tasks.Settle(decision, cheapest, uploadOf, bitPrices);
        }

        foreach (var (device, link, bid) in uploads)
        {
            var window = new UploadWindow(device, link.AccessPoint, bid.Watts, bid.Seconds);
            decision.UploadWindows.Add(link.Share < 1 ? window with { Share = link.Share } : window);
            var downlink = beams?.SoloGain(device, link.AccessPoint) ?? slot.Downlink(link.AccessPoint)[device];
            edge.CountUpload(device, link.AccessPoint, bid.Bits, downlink);
            gains.Expect(device, link.AccessPoint, slot.BacklogBits[device] - cheapest.Bits[device]);
        }

        Learn(slot);
    }

    private Bid BidOf(int device, Link link)
    {
        if (tasks?.BidderOf(device) is { } whole)
        {
            return whole.Bid(link);
        }

        var (cost, watts, seconds, bits) = cheapest.Try(device, link.AccessPoint, link.Gain, link.Share);
        return cost < 0 ? new Bid(cost, watts, seconds, bits) : default;
    }

    private void ListUploads()
    {
        uploads.Clear();
        for (var accessPoint = 0; accessPoint < cheapest.DeviceOf.Length; accessPoint++)
        {
            if (cheapest.DeviceOf[accessPoint] is >= 0 and var device)
            {
                var pair = accessPoint * bitPrices.Length + device;
                var link = new Link(accessPoint, gains.Values[pair]);
                var bid = tasks?.BidderOf(device)?.Bid(link)
                    ?? new Bid(
                        cheapest.UploadCosts[pair],
                        cheapest.Watts[device],
                        cheapest.UploadSeconds[device],
                        cheapest.UploadedBits[device]
                    );
                uploads.Add(new Upload(device, link, bid));
            }
        }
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

        waiting.Update(Sum(arrived), Sum(backlog), ages.UnseenBitSlots, slot.PreviousEnergyJoules, spendingWorth);
        watch.Add(slot.Index, Sum(arrived), Sum(backlog) + (hasOwnTarget ? ages.UnseenBitSlots : 0));
        edge.Set(slot, waiting);
        for (var i = 0; i < bitPrices.Length; i += Width)
        {
            ref var group = ref groups[i / Width];
            group.Set(
                Load(slot.BacklogBits, i),
                Load(slot.BatteryJoules, i),
                Load(scale.SoloJoulePrices, i),
                Load(ages.WaitedSlots, i),
                Load(neededJoules, i),
                waiting
            );
            Store(bitPrices.AsSpan(), i, group.PerBit);
            Store(joulePrices.AsSpan(), i, group.PerJoule);
            if (tasks is not null)
            {
                Store(alarms, i, group.Alarm);
            }
        }
    }

    private void Learn(Slot slot)
    {
        var worth = Lanes.Zero;
        for (var i = 0; i < bitPrices.Length; i += Width)
        {
            ref var group = ref groups[i / Width];
            var spent = Load(cheapest.SpentJoules, i);
            group.Learn(Load(cheapest.Bits, i) + Load(slot.DroppedBits, i), spent, Load(cheapest.Slack, i));
            worth += Only(Positive(spent), group.JouleWorth * spent);
        }

        spendingWorth = Sum(worth);
    }
}
