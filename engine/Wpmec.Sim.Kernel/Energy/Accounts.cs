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
    private readonly double[] offSeconds;

    protected Accounts(Network network, Referee referee, Journal journal)
    {
        var count = network.Devices.Count;
        (Network, Referee, Journal) = (network, referee, journal);
        (Opening, IdleWatts, IdleJoules, offSeconds) = (Padded(count), Padded(count), Padded(count), Padded(count));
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

    /// <summary>0 while a device is off.</summary>
    protected double[] IdleWatts { get; }

    /// <summary>The slot's idle energy. Closing the slot lowers it to what each battery can pay.</summary>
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

    /// <summary>How long four batteries will last at the present powers; infinity for one that is not running down.</summary>
    /// <param name="first">The first of them.</param>
    /// <param name="now">The time.</param>
    /// <param name="justAfter">A time within this instant at which all its changes have been made.</param>
    public abstract Lanes SecondsLeft(int first, double now, Lanes justAfter);

    /// <summary>Likewise, how long they will take to reach some levels.</summary>
    public virtual Lanes SecondsUntil(Lanes joules, int first, double now, Lanes justAfter) => Splat(double.PositiveInfinity);

    /// <summary>A device that is off draws no idle power.</summary>
    public void Switch(int device, bool isOn, double now)
    {
        Course?.Follow(device, now);
        IdleWatts[device] = isOn ? Network.DeviceArray[device].IdleWatts : 0;
    }

    public void NoteOff(int device, double seconds) => offSeconds[device] += seconds;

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
        foreach (var i in withIdlePower)
        {
            IdleJoules[i] = WantedIdleJoules(i);
        }

        Journal.Overflowed(Close());
        foreach (var i in withIdlePower)
        {
            var (wanted, paid) = (WantedIdleJoules(i), IdleJoules[i]);
            offSeconds[i] = 0;
            Consumers.Booked[i] += paid;
            Journal.Idled(i, paid, paid < wanted * (1 - 1e-12) && Network.DeviceArray[i].RestartJoules is null ? wanted - paid : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes WithoutDust(Lanes joules) => Only(AtMost(Splat(Referee.EmptyJoules), joules), joules);

    /// <summary>When a store that runs down at some power is empty. One that the work spends exactly, without idle power, never is.</summary>
    protected Lanes Lasts(Lanes joules, Lanes watts, int first)
    {
        var rounding = Only(AtMost(Load(IdleWatts, first), Lanes.Zero), Load(Opening, first) + joules) * 1e-12;
        return Where(Positive(watts), Max(joules + rounding, Lanes.Zero) / watts, Splat(double.PositiveInfinity));
    }

    /// <summary>Checks the slot's spending, writes the closing levels into <see cref="Opening"/>, and returns all the overflow.</summary>
    protected abstract double Close();

    private double WantedIdleJoules(int device) =>
        Network.DeviceArray[device].IdleWatts * Math.Max(0, Network.Timing.SlotSeconds - offSeconds[device]);
}
