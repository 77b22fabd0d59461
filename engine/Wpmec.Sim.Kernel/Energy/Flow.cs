using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>One source or consumer of energy in every device. In each, it runs at a steady power for a stretch of the slot.</summary>
/// <param name="booked">The slot's sum, to which it adds when it is stopped.</param>
/// <param name="isInStep">Whether all devices have the same stretch, which is then kept once.</param>
internal sealed class Flow(double[] booked, bool isInStep)
{
    private readonly double[] starts = new double[isInStep ? Width : booked.Length];
    private readonly double[] lengths = new double[isInStep ? Width : booked.Length];
    private readonly int placeMask = isInStep ? 0 : -1;

    /// <summary>0 where it has been stopped.</summary>
    public double[] Watts { get; } = new double[booked.Length];

    public double[] Booked { get; } = booked;

    /// <summary>Plans a stretch for a device. It may be stopped earlier, and its length may be changed until it has ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(int device, double watts, double start, double seconds) =>
        (Watts[device], starts[device], lengths[device]) = (watts, start, seconds);

    /// <summary>The same for a flow that is in step, at the powers in <see cref="Watts"/>.</summary>
    public void RunAll(double start, double seconds)
    {
        Store(starts, 0, Splat(start));
        Store(lengths, 0, Splat(seconds));
    }

    public void Limit(int device, double seconds) => lengths[device] = seconds;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes JoulesBy(int first, Lanes time) =>
        Load(Watts, first) * Min(Max(time - Load(starts, first & placeMask), Lanes.Zero), Load(lengths, first & placeMask));

    public Lanes WattsAt(int first, Lanes time)
    {
        var elapsed = time - Load(starts, first & placeMask);
        return Only(AtMost(Lanes.Zero, elapsed) & Above(Load(lengths, first & placeMask), elapsed), Load(Watts, first));
    }

    /// <summary>The first time after one and up to another at which its power changes, or else the latter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes NextChange(int first, Lanes after, Lanes upTo)
    {
        var start = Load(starts, first & placeMask);
        var change = Where(Above(start, after), start, start + Load(lengths, first & placeMask));
        return Where(Positive(Load(Watts, first)) & Above(change, after), Min(change, upTo), upTo);
    }
}

/// <summary>All the sources or all the consumers.</summary>
internal sealed class FlowSum(int deviceCount)
{
    public Flow[] Flows { get; private set; } = [];

    /// <summary>The energy of the stretches that have been stopped in this slot.</summary>
    public double[] Booked { get; } = Padded(deviceCount);

    public Flow Add(bool isInStep) => (Flows = [.. Flows, new Flow(Booked, isInStep)])[^1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes JoulesBy(int first, Lanes time)
    {
        var joules = Load(Booked, first);
        foreach (var flow in Flows)
        {
            joules += flow.JoulesBy(first, time);
        }

        return joules;
    }

    public Lanes WattsAt(int first, Lanes time)
    {
        var watts = Lanes.Zero;
        foreach (var flow in Flows)
        {
            watts += flow.WattsAt(first, time);
        }

        return watts;
    }
}
