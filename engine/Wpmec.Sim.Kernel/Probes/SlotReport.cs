namespace Wpmec.Sim.Kernel;

/// <summary>Listens to a run, and changes nothing in it. The arguments are used again, so a probe copies what it keeps.</summary>
internal interface IProbe
{
    /// <summary>A decision has passed the check.</summary>
    void Decided(Slot slot, Decision decision) { }

    void SlotEnded(SlotReport report);
}

/// <summary>What probes are told at the end of a slot. Arrays hold a value per device, padded to whole vectors.</summary>
internal sealed class SlotReport(RunSetup setup, Slot closing, ChannelDraws channel, Referee referee)
{
    private SlotTotals totals;

    public RunSetup Setup { get; } = setup;

    public Network Network { get; } = setup.Network;

    public int DeviceCount { get; } = setup.Network.Devices.Count;

    public long Slot { get; set; }

    /// <summary>The state that the next slot starts from.</summary>
    public Slot Closing { get; } = closing;

    /// <summary>The true gains of the slot's last draw.</summary>
    public double[] UplinkGains { get; } = channel.UplinkGains;

    public double[] DownlinkGains { get; } = channel.DownlinkGains;

    public Publications Published { get; } = new(setup, referee);

    public ref SlotTotals Totals => ref totals;

    public double[] ArrivedBits { get; set; } = [];

    public double[] LocalBits { get; } = Padded(setup.Network.Devices.Count);

    public double[] OffloadedBits { get; } = Padded(setup.Network.Devices.Count);

    public double[] DroppedBits { get; } = Padded(setup.Network.Devices.Count);

    /// <summary>This and the next are the accounts' own columns, which probes only read.</summary>
    public double[] SpentJoules { get; set; } = [];

    public double[] HarvestedJoules { get; set; } = [];

    /// <summary>Each device's uploaded bits whose result is not back.</summary>
    public double[] InFlightBits { get; } = Padded(setup.Network.Devices.Count);

    /// <summary>The results that each device has received since the warm-up, in uploaded bits.</summary>
    public double[] DeliveredBits { get; } = Padded(setup.Network.Devices.Count);

    /// <summary>
    /// The bits in each queue beyond the radios. First come the access points, each with its server and its downloads.
    /// If there is a backhaul, each access point's follows, and then the cloud.
    /// </summary>
    public double[] HeldBits { get; } = Padded(QueuesOf(setup.Network));

    /// <summary>The bits that have joined each of them in this slot.</summary>
    public double[] ReceivedBits { get; } = Padded(QueuesOf(setup.Network));

    /// <summary>When a device first went off, from the start of the run.</summary>
    public double? FirstOffSeconds { get; set; }

    /// <summary>The bits that have finished since the warm-up, by their delay.</summary>
    public DelayHistogram Delays { get; } = new();

    /// <summary>Likewise the tasks; null unless some device has any.</summary>
    public DelayHistogram? TaskDelays { get; } = setup.HasAnyTasks ? new() : null;

    /// <summary>Each device's count of those tasks and the sum of their delays; null unless some device has arrivals at any time.</summary>
    public (double Tasks, double Slots)[]? DeviceTaskDelays { get; } =
        setup.Network.Devices.Any(device => device.HasArrivalsAtAnyTime) ? new (double, double)[setup.Network.Devices.Count] : null;

    /// <summary>The tasks that have been dropped since the warm-up, by <see cref="DropPlace"/>.</summary>
    public double[] DroppedAt { get; } = new double[Journal.DropPlaces];

    public static int QueuesOf(Network network) => network.HasBackhaul ? 2 * network.AccessPoints.Count + 1 : network.AccessPoints.Count;
}
