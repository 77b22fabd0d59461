namespace Wpmec.Sim.Tests;

/// <summary>A finished run with its slots and events.</summary>
internal sealed class Observed : IProbe
{
    public Observed(
        RunSettings settings,
        Action<Slot, Decision>? decide,
        IArrivals? arrivals = null,
        IMetric? metric = null,
        Func<Network, IChannel>? channel = null
    )
    {
        using var built = new RunBuilder(settings, settings.Seed).Build(
            decide is null ? null : new Named<IScheduler>("scheduler 'test'", new Deciding(decide))
        );
        var setup = arrivals is null
            ? built
            : built with
            {
                Arrivals = [built.Arrivals[0] with { Arrivals = new("arrivals 'test'", arrivals) }],
            };
        Array.ForEach(setup.Network.DeviceArray, device => device.HasVariedTasks |= arrivals?.DescribesTasks == true);
        setup = metric is null ? setup : setup with { Metrics = [.. setup.Metrics, new("metric 'test'", metric)] };
        if (channel?.Invoke(setup.Network) is { } own)
        {
            ChannelFit.Join(own, setup.Network);
            setup = setup with { Channel = new("channel 'test'", own), Steered = ChannelFit.Steered(own) };
        }

        Network = setup.Network;
        Metrics = new SimulationRun(setup, this, new EventLog(0, long.MaxValue, (slot, record) => Events.Add((slot, record)))).Run();
    }

    public Network Network { get; }

    public RunMetrics Metrics { get; }

    public List<SlotTotals> Slots { get; } = [];

    public List<(long Slot, PhaseRecord Record)> Events { get; } = [];

    /// <summary>Each device's bits in each slot.</summary>
    public List<(double[] Arrived, double[] Local, double[] Offloaded)> Bits { get; } = [];

    /// <summary>Each device's energy in each slot.</summary>
    public List<(double[] Harvested, double[] Spent)> Joules { get; } = [];

    public List<(double[] Uplink, double[] Downlink)> Gains { get; } = [];

    public double this[string metric] => Metrics[metric]!.Value;

    public List<PhaseRecord> Of(Phase phase) => [.. Events.Select(entry => entry.Record).Where(record => record.Phase == phase)];

    /// <summary>The starts and ends of a phase, in turn, in milliseconds since the run began.</summary>
    public double[] Milliseconds(Phase phase) =>
        [
            .. from entry in Events
            where entry.Record.Phase == phase
            from seconds in new[] { entry.Record.StartSeconds, entry.Record.EndSeconds }
            select 1000 * (entry.Slot * Network.Timing.SlotSeconds + seconds),
        ];

    public void SlotEnded(SlotReport report)
    {
        Slots.Add(report.Totals);
        Bits.Add(([.. report.Closing.ArrivedBits], report.LocalBits[..report.DeviceCount], report.OffloadedBits[..report.DeviceCount]));
        Joules.Add((report.HarvestedJoules[..report.DeviceCount], report.SpentJoules[..report.DeviceCount]));
        Gains.Add(([.. report.Closing.UplinkGains], [.. report.Closing.DownlinkGains]));
    }

    internal sealed class Deciding(Action<Slot, Decision> decide) : IScheduler
    {
        public void Decide(Slot slot, Decision decision) => decide(slot, decision);
    }
}
