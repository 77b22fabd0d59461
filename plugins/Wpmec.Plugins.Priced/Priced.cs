namespace Wpmec.Plugins.Priced;

public sealed record PricedOptions
{
    [Option("target_delay", "The latency to aim for; a longer one saves energy. By default, 2.5 slots.", Unit = Unit.Seconds, Above = 0)]
    public double? TargetDelaySeconds { get; init; }
}

[Model("priced", "Learns a price per bit and per joule for each device, and takes each slot's cheapest decision at those prices.")]
public sealed class Priced(PricedOptions options, RunContext context) : IScheduler
{
    private const double DefaultTargetSlots = 2.5;

    // How the learnt prices bend to the moment, as logarithms. The level is y, which draws WPT; the pace is x/y, which sets the speed.
    // A pace that rose without limit with the backlog would make a far device burn its battery in bursts, and never recover.
    private const double BacklogSoftnessSlots = 4;
    private const double LevelPerBacklog = 0.12;
    private const double PacePerBacklog = 0.27;
    private const double LevelPerShortfall = 0.055;
    private const double PacePerShortfall = -0.11;
    private const double PaceWhenEmpty = -0.33;

    // A nearly empty battery adds this share of the price at which WPT would serve the device alone.
    private const double AlarmWhenEmpty = 0.35;
    private const double AlarmSharpness = 7;

    private readonly Network network = context.Network.Devices.Any(device => device.CircuitWatts > 0)
        ? throw new InputException(
            "priced has no price for circuit_power, so it would overdraw the batteries; set it to 0, or use max-weight, edf or equal-share"
        )
        : context.Network;
    private readonly PricedSlot cheapest = new(context.Network);
    private readonly PriceLearner learner = new(context.Network, context.Random);
    private readonly DelayControl delay = new(options.TargetDelaySeconds / context.Network.Timing.SlotSeconds ?? DefaultTargetSlots);
    private readonly double[] bitPrices = context.Publish("bit_price");
    private readonly double[] joulePrices = context.Publish("joule_price");

    public void Decide(Slot slot, Decision decision)
    {
        delay.Update(slot);
        var gains = learner.Learn(slot, delay.WantedBacklogSlots);
        BendPrices(slot.BatteryJoules);
        cheapest.Minimise(bitPrices, joulePrices, gains, slot.BacklogBits, slot.BatteryJoules);

        var seconds = network.Timing.RadioSeconds;
        cheapest.Hertz.AsSpan(0, bitPrices.Length).CopyTo(decision.CpuHertz);
        if (cheapest.WptAccessPoint is >= 0 and var charger)
        {
            decision.TransferPower(charger, network.AccessPoints[charger].MaxWptWatts, seconds);
        }

        for (var accessPoint = 0; accessPoint < cheapest.DeviceOf.Length; accessPoint++)
        {
            if (cheapest.DeviceOf[accessPoint] is >= 0 and var device)
            {
                decision.Upload(device, accessPoint, cheapest.Watts[device], seconds);
            }
        }
    }

    private void BendPrices(ReadOnlySpan<double> battery)
    {
        var (learnt, wanted) = (learner.Prices, Splat(Math.Max(0, delay.WantedBacklogSlots)));
        for (var i = 0; i < battery.Length; i += Width)
        {
            var excess = Max(
                (Load(learner.BacklogSlots, i) - wanted) / (Load(learner.BacklogSlots, i) + Splat(BacklogSoftnessSlots)),
                Splat(-4)
            );

            // Far above its reserve, a battery's energy is nearly free, and its device clears its backlog at once.
            var fill = Min(Load(battery, i) / Load(learner.ReserveJoules, i), Splat(40));
            var (shortfall, emptiness) = (Lanes.One - fill, Exp(fill * -AlarmSharpness));
            var y = Load(learnt.JoulePrices, i);
            var level =
                y * Exp(excess * LevelPerBacklog + shortfall * LevelPerShortfall)
                + Load(learnt.SoloJoulePrices, i) * emptiness * AlarmWhenEmpty;
            var pace =
                Load(learnt.BitPrices, i) / y * Exp(excess * PacePerBacklog + shortfall * PacePerShortfall + emptiness * PaceWhenEmpty);
            Store(joulePrices.AsSpan(), i, Only(Positive(y), level));
            Store(bitPrices.AsSpan(), i, Only(Positive(y), level * pace));
        }
    }
}
