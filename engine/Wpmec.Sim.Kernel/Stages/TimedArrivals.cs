namespace Wpmec.Sim.Kernel;

/// <summary>Tasks that arrive at their own instants. A slot's are drawn when it begins, and one event hands them out in turn.</summary>
internal sealed class TimedArrivals
{
    private readonly ArrivalDraws[] sources;
    private readonly TaskDevice?[] devices;
    private readonly EventClock clock;
    private readonly Alarm alarm;
    private readonly Dictionary<int, (ArrivalDraws Source, int Place)> samplers;
    private readonly TimedEvent arrives;
    private readonly double[] drawn;
    private readonly List<(int Device, double Bits, Demand Demand, double Seconds)> tasks = [];

    // Each task's tick above its place in that list, so that ties keep their order.
    private readonly List<long> order = [];
    private int next;

    public TimedArrivals(ArrivalDraws[] sources, TaskDevice?[] devices, EventClock clock, Alarm alarm)
    {
        (this.sources, this.devices, this.clock, this.alarm) = (sources, devices, clock, alarm);
        samplers = sources
            .Where(source => source.IsOnDemand)
            .SelectMany(source => source.Devices.Index(), (source, device) => (Device: device.Item, At: (source, device.Index)))
            .ToDictionary(one => one.Device, one => one.At);

        (drawn, BitsSoFar) = (Padded(devices.Length), Padded(devices.Length));
        arrives = new TimedEvent(clock, Moment.TaskArrives, HandOut);
    }

    public double[] BitsSoFar { get; }

    /// <summary>Tasks at the slot's very start are there for its regular decision.</summary>
    public void BeginSlot()
    {
        tasks.Clear();
        order.Clear();
        Array.Clear(BitsSoFar);
        foreach (var source in sources)
        {
            source.Draw(drawn);
            for (var place = 0; place < source.Devices.Length; place++)
            {
                if (drawn[source.Devices[place]] > 0)
                {
                    Add(source, place);
                }
            }
        }

        order.Sort();
        next = 0;
        HandOut(0);
    }

    /// <summary>The scheduler has asked for it, and so is not woken by it.</summary>
    public void Sample(int device, double now)
    {
        var (source, place) = samplers[device];
        if (source.DrawSample(place) is > 0 and var bits)
        {
            var usual = devices[device]!.Usual;
            Accept(device, bits, source.Demands(place, 1, usual) is [var own] ? own : usual, now);
        }
    }

    private void Accept(int device, double bits, Demand demand, double now)
    {
        BitsSoFar[device] += bits;
        devices[device]!.AcceptNow(bits, demand, now);
    }

    private void Add(ArrivalDraws source, int place)
    {
        var sizes = source.Sizes(place);
        var (device, instants) = (source.Devices[place], source.Instants(place, sizes.Length));
        var usual = devices[device]!.Usual;
        var demands = source.Demands(place, sizes.Length, usual);
        for (var k = 0; k < sizes.Length; k++)
        {
            if (sizes[k] > 0)
            {
                order.Add(clock.Tick(instants[k]) << 32 | (uint)tasks.Count);
                tasks.Add((device, sizes[k], demands.IsEmpty ? usual : demands[k], instants[k]));
            }
        }

        if (tasks.Count > OpenTasks.Most)
        {
            throw new RunFailedException($"slot {clock.Slot}: more than {OpenTasks.Most} tasks arrive, the limit; use a shorter slot");
        }
    }

    private void HandOut(double now)
    {
        for (var tick = clock.Tick(now); next < order.Count && order[next] >> 32 <= tick; next++)
        {
            var (device, bits, demand, _) = tasks[(int)order[next]];
            Accept(device, bits, demand, now);
            alarm.Note(WakeCauses.Arrival, now);
        }

        if (next < order.Count)
        {
            clock.At(tasks[(int)order[next]].Seconds, arrives);
        }
    }
}
