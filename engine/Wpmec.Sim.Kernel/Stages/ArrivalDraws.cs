using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Asks one arrival model for a slot's work, and holds it to its contract.</summary>
internal sealed class ArrivalDraws(ArrivalSource source, EventClock clock, double slotSeconds)
{
    private readonly ModelOutput.SlotDraw draw = source.Arrivals.Model.Draw;
    private readonly Named<IArrivals> arrivals = source.Arrivals;
    private readonly double[] drawn = new double[source.Devices.Length];
    private readonly List<double> sizes = [];
    private readonly List<double> instants = [];
    private readonly List<Demand> demands = [];
    private readonly bool varies = source.HasVariedTasks;
    private double whole;

    public int[] Devices { get; } = source.Devices;

    public bool IsOnDemand => arrivals.Model is IOnDemand;

    public double DrawSample(int place) => ((IOnDemand)arrivals.Model).DrawSample(place) * source.Scale;

    /// <summary>Writes the bits of its devices into a column of all devices.</summary>
    public void Draw(double[] arrived)
    {
        var (bits, devices, scale) = (drawn, Devices, source.Scale);
        ModelOutput.Draw(arrivals.Name, draw, clock.Slot, devices, bits, amount => $"{amount} bits arrive; the amount");
        var (areFirst, k) = (devices[^1] == devices.Length - 1, 0);
        for (; areFirst && k + Width <= bits.Length; k += Width)
        {
            Store(arrived, k, Load(bits, k) * scale);
        }

        for (; k < bits.Length; k++)
        {
            arrived[devices[k]] = bits[k] * scale;
        }
    }

    /// <summary>The sizes of the tasks of one of its devices, which has some bits. A size may be 0.</summary>
    public ReadOnlySpan<double> Sizes(int place)
    {
        var sum = 0.0;
        try
        {
            if (arrivals.Model.SplitIntoTasks(clock.Slot, place, drawn[place]) is not { } split)
            {
                whole = drawn[place] * source.Scale;
                return new ReadOnlySpan<double>(in whole);
            }

            sizes.Clear();
            foreach (var bits in split)
            {
                sum += bits >= 0 ? bits : double.NaN;
                sizes.Add(bits * source.Scale);
                if (sizes.Count > OpenTasks.Most)
                {
                    return CollectionsMarshal.AsSpan(sizes);
                }
            }
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(arrivals.Name, clock.Slot, exception);
        }

        return Math.Abs(sum - drawn[place]) <= Referee.Tolerance * drawn[place]
            ? CollectionsMarshal.AsSpan(sizes)
            : throw Broke(place, $"{drawn[place]} bits arrive, but their tasks have {sum}; the sizes must be at least 0 and add up");
    }

    /// <summary>What those tasks need; empty if all need the usual.</summary>
    public ReadOnlySpan<Demand> Demands(int place, int count, Demand usual) => varies ? DrawDemands(place, count, usual) : [];

    /// <summary>When those tasks arrive, in rising order.</summary>
    public List<double> Instants(int place, int count)
    {
        instants.Clear();
        try
        {
            if (arrivals.Model.ArrivalSeconds(clock.Slot, place) is not { } given)
            {
                while (instants.Count < count)
                {
                    instants.Add(source.Instants!.NextDouble() * slotSeconds);
                }

                instants.Sort();
                return instants;
            }

            instants.AddRange(given.Take(count + 1));
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(arrivals.Name, clock.Slot, exception);
        }

        for (var k = 0; k < instants.Count; k++)
        {
            if (!(instants[k] >= (k == 0 ? 0 : instants[k - 1]) && instants[k] <= slotSeconds))
            {
                throw Broke(place, $"a task arrives at {instants[k]} s; the times must rise from 0 to the slot's {slotSeconds} s");
            }
        }

        return instants.Count == count ? instants : throw Broke(place, $"{count} tasks arrive, and each must have one time");
    }

    private ReadOnlySpan<Demand> DrawDemands(int place, int count, Demand usual)
    {
        List<(double? CyclesPerBit, double? DeadlineSeconds)>? given;
        try
        {
            given = arrivals.Model.DescribesTasks ? arrivals.Model.DescribeTasks(clock.Slot, place)?.Take(count + 1).ToList() : null;
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(arrivals.Name, clock.Slot, exception);
        }

        if ((given?.Count ?? count) != count)
        {
            throw Broke(place, $"{count} tasks arrive, and each must be described once");
        }

        demands.Clear();
        for (var k = 0; k < count; k++)
        {
            var (cycles, deadline) = (
                source.CyclesPerBit?.Invoke() ?? usual.CyclesPerBit,
                source.DeadlineSeconds?.Invoke() ?? usual.DeadlineSeconds
            );
            (cycles, deadline) = (given?[k].CyclesPerBit ?? cycles, given?[k].DeadlineSeconds ?? deadline);
            demands.Add(
                cycles > 0 && double.IsFinite(cycles) && deadline > 0
                    ? new Demand(cycles, deadline)
                    : throw Broke(place, $"a task has {cycles} cycles per bit and a deadline of {deadline} s; both must be above 0")
            );
        }

        return CollectionsMarshal.AsSpan(demands);
    }

    private RunFailedException Broke(int place, FormattableString rule) =>
        RunFailedException.Broke(arrivals.Name, clock.Slot, $"device {Devices[place]}: {FormattableString.Invariant(rule)}");
}
