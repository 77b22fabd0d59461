using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A battery at an instant, and what has gone in and out of it since the slot began.</summary>
/// <param name="UsableJoules">What a decision may still spend.</param>
/// <param name="HarvestedJoules">Under <c>next_slot</c>, this is usable only from the slot's end.</param>
/// <param name="SpentJoules">Under <c>next_slot</c>, idle power is added only at the slot's end.</param>
/// <param name="OverflowJoules">The harvest that found it full.</param>
internal readonly record struct Statement(Lanes UsableJoules, Lanes HarvestedJoules, Lanes SpentJoules, Lanes OverflowJoules);

/// <summary>The devices' batteries, with any number of sources and consumers. A subclass has the rule for when a harvest can be spent.</summary>
internal abstract class Accounts
{
    private readonly int[] withIdlePower;

    protected Accounts(Network network, Referee referee, Journal journal)
    {
        var count = network.Devices.Count;
        (Network, Referee, Journal) = (network, referee, journal);
        (Opening, IdleWatts, IdleJoules) = (Padded(count), Padded(count), Padded(count));
        Capacity = Column(network.Devices, device => device.BatteryCapacityJoules);
        (Sources, Consumers) = (new FlowSum(count), new FlowSum(count));
        withIdlePower = [.. Enumerable.Range(0, count).Where(device => network.Devices[device].IdleWatts > 0)];
        foreach (var (i, device) in network.Devices.Index())
        {
            (Opening[i], IdleWatts[i]) = (device.InitialJoules < Referee.EmptyJoules ? 0 : device.InitialJoules, device.IdleWatts);
        }
    }

    public FlowSum Sources { get; }

    public FlowSum Consumers { get; }

    /// <summary>The levels at the start of the slot.</summary>
    public double[] Opening { get; }

    protected Network Network { get; }

    protected Referee Referee { get; }

    protected Journal Journal { get; }

    protected double[] Capacity { get; }

    protected double[] IdleWatts { get; }

    /// <summary>What each battery has paid of its idle power, once the slot is closed.</summary>
    protected double[] IdleJoules { get; }

    /// <summary>Null unless the levels are followed through this slot.</summary>
    protected BatteryCourse? Course { get; set; }

    public static Accounts For(Network network, Referee referee, Journal journal) =>
        network.Timing.HarvestUsableAtOnce
            ? new AtOnceAccounts(network, referee, journal)
            : new NextSlotAccounts(network, referee, journal);

    public virtual void BeginSlot()
    {
        Sources.Booked.AsSpan().Clear();
        Consumers.Booked.AsSpan().Clear();
        Course?.BeginSlot(Opening);
    }

    /// <summary>Reads four batteries, and changes nothing.</summary>
    public abstract Statement Read(int first, double now);

    /// <summary>When a battery will next fill within the slot, if the flows run as planned; otherwise infinity.</summary>
    public virtual double NextFull(double now) => double.PositiveInfinity;

    /// <summary>Ends a device's stretch, which has lasted exactly that long, and returns its energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Stop(Flow flow, int device, double seconds, double now)
    {
        if (Course is not null)
        {
            flow.Limit(device, seconds);
            Course.Follow(device, now);
        }

        var joules = flow.Watts[device] * seconds;
        flow.Booked[device] += joules;
        flow.Watts[device] = 0;
        return joules;
    }

    /// <summary>The same for all devices.</summary>
    public void StopAll(Flow flow, double seconds, double now)
    {
        Course?.FollowAll(flow, now);
        var (watts, booked) = (flow.Watts, flow.Booked);
        for (var i = 0; i < watts.Length; i += Width)
        {
            Store(booked, i, Load(booked, i) + Load(watts, i) * seconds);
            Store(watts, i, Lanes.Zero);
        }
    }

    /// <summary>Once every flow has stopped: enforces energy causality, and pays the idle power.</summary>
    public void EndSlot()
    {
        Course?.FollowAll(only: null, Network.Timing.SlotSeconds);
        Journal.Overflowed(Close());
        foreach (var i in withIdlePower)
        {
            var (wanted, paid) = (IdleWatts[i] * Network.Timing.SlotSeconds, IdleJoules[i]);
            Consumers.Booked[i] += paid;
            Journal.Idled(i, paid, paid < wanted * (1 - 1e-12) ? wanted - paid : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes WithoutDust(Lanes joules) => Only(AtMost(Splat(Referee.EmptyJoules), joules), joules);

    /// <summary>Checks the slot's spending, writes the closing levels into <see cref="Opening"/>, and returns all the overflow.</summary>
    protected abstract double Close();
}
