using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Follows the batteries through a slot, four at a time. A level is linear between the changes of its flows, and capped at every instant.
/// Idle power takes only what the work leaves, so the work is held to a second level, which pays none.
/// </summary>
internal sealed class BatteryCourse(Network network, FlowSum sources, FlowSum consumers, double[] idleWatts, Journal journal)
{
    private readonly double[] capacity = Column(network.Devices, device => device.BatteryCapacityJoules);
    private readonly Point[] points = new Point[(network.Devices.Count + Width - 1) / Width];

    /// <summary>How far four batteries have been followed.</summary>
    public ref readonly Point this[int first] => ref points[first / Width];

    public void BeginSlot(double[] levels)
    {
        for (var i = 0; i < levels.Length; i += Width)
        {
            points[i / Width] = new Point { Level = Load(levels, i), WithoutIdle = Load(levels, i) };
        }

        for (var i = 0; journal.Events is not null && i < network.Devices.Count; i++)
        {
            Log(i, 0, levels[i]);
        }
    }

    /// <summary>Needed before one of a device's flows is stopped.</summary>
    public void Follow(int device, double now)
    {
        var (block, lane) = Math.DivRem(device, Width);
        var isOwn = Vector256.Equals(Lanes.Indices, Splat(lane));
        Follow(ref points[block], block * Width, Only(isOwn, Splat(now)), journal.Events is not null);
    }

    /// <summary>Follows the devices in which a flow runs, or all.</summary>
    public void FollowAll(Flow? only, double now)
    {
        for (var i = 0; i < capacity.Length; i += Width)
        {
            var until = only is null ? Splat(now) : Only(Positive(Load(only.Watts, i)), Splat(now));
            Follow(ref points[i / Width], i, until, journal.Events is not null);
        }
    }

    /// <summary>Where four batteries are now. It changes nothing.</summary>
    public Point Peek(int first, double now)
    {
        var point = this[first];
        Follow(ref point, first, Splat(now), logs: false);
        return point;
    }

    public double NextFull(double now)
    {
        var (first, end) = (Splat(double.PositiveInfinity), Splat(network.Timing.SlotSeconds));
        for (var i = 0; i < capacity.Length; i += Width)
        {
            // A battery that is full but for rounding does not fill again.
            var (at, most) = (Peek(i, now), Load(capacity, i));
            while (Any(Above(Min(first, end), at.Time)))
            {
                var (from, opening) = (at.Time, at.Level);
                var unbounded = Step(ref at, i, Min(first, end), logs: false);
                var fills = Above(most * (1 - 1e-9), opening) & AtMost(most * (1 - 1e-9), unbounded);
                first = Least(
                    Min(first, Where(fills, from + (at.Time - from) * Min((most - opening) / (unbounded - opening), Lanes.One), first))
                );
            }
        }

        return first[0];
    }

    public void Log(int device, double seconds, double joules) =>
        journal.Events!.Add(new PhaseRecord(Phase.Battery, seconds, seconds) { Device = device, Joules = Math.Max(0, joules) });

    private void Follow(ref Point at, int first, Lanes until, bool logs)
    {
        do
        {
            Step(ref at, first, until, logs);
        } while (Any(Above(until, at.Time)));
    }

    /// <summary>Goes on to the next change of a flow, and returns the levels that there would be without their limits.</summary>
    private Lanes Step(ref Point at, int first, Lanes until, bool logs)
    {
        var time = NextChange(consumers, first, at.Time, NextChange(sources, first, at.Time, Max(until, at.Time)));
        var net = sources.JoulesBy(first, time) - consumers.JoulesBy(first, time);
        var (gain, idleWanted, most) = (net - at.Net, Load(idleWatts, first) * (time - at.Time), Load(capacity, first));
        var withoutIdle = Min(at.WithoutIdle + gain, most);
        var unbounded = at.Level + gain - idleWanted;
        var level = Min(Max(unbounded, Min(withoutIdle, Lanes.Zero)), most);
        if (logs)
        {
            LogStretch(first, at, time, unbounded, level);
        }

        at.Overflow += Max(unbounded - level, Lanes.Zero);
        at.Idle += idleWanted - Max(level - unbounded, Lanes.Zero);
        at.LowestAt = Where(Above(at.Lowest, withoutIdle), time, at.LowestAt);
        (at.Time, at.Net, at.Level, at.WithoutIdle, at.Lowest) = (time, net, level, withoutIdle, Min(at.Lowest, withoutIdle));
        return unbounded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes NextChange(FlowSum sum, int first, Lanes after, Lanes upTo)
    {
        foreach (var flow in sum.Flows)
        {
            upTo = flow.NextChange(first, after, upTo);
        }

        return upTo;
    }

    private void LogStretch(int first, in Point from, Lanes time, Lanes unbounded, Lanes level)
    {
        var reachesLimit = from.Time + (time - from.Time) * (level - from.Level) / (unbounded - from.Level);
        for (var lane = 0; lane < Math.Min(Width, network.Devices.Count - first); lane++)
        {
            if (level[lane] != unbounded[lane] && reachesLimit[lane] > from.Time[lane] && reachesLimit[lane] < time[lane])
            {
                Log(first + lane, reachesLimit[lane], level[lane]);
            }

            if (time[lane] > from.Time[lane])
            {
                Log(first + lane, time[lane], level[lane]);
            }
        }
    }

    /// <summary>Energies count from the slot's start.</summary>
    internal struct Point
    {
        public Lanes Time;
        public Lanes Level;
        public Lanes WithoutIdle;

        /// <summary>The harvest less the work.</summary>
        public Lanes Net;
        public Lanes Idle;
        public Lanes Overflow;

        /// <summary>The deepest that the work has overdrawn the battery, or 0.</summary>
        public Lanes Lowest;
        public Lanes LowestAt;
    }
}
