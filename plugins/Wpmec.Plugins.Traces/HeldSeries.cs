namespace Wpmec.Plugins.Traces;

/// <summary>
/// Series of readings, averaged within each step of the run and held until the next. Only the steps with readings are kept,
/// so memory follows the file and not the time that it spans.
/// </summary>
internal sealed class HeldSeries
{
    private const long MostSlots = 100_000_000_000;

    private readonly (long Step, double Value)[][] series;
    private readonly int stepsPerSlot;

    // Null if nothing is read after the first step.
    private readonly long? firstChangeSlot;

    /// <param name="file">Gets the notes.</param>
    /// <param name="log">Gives the start and the end.</param>
    /// <param name="readings">Each with the number of its series.</param>
    /// <param name="count">How many series there must be.</param>
    /// <param name="nameOf">A series in words.</param>
    /// <param name="clock">The length of a slot, and the steps in it.</param>
    public HeldSeries(
        DataFile file,
        Readings log,
        IEnumerable<(int Series, Reading Reading)> readings,
        int count,
        Func<int, string> nameOf,
        (double SlotSeconds, int Steps) clock
    )
    {
        var slotSeconds = (decimal)clock.SlotSeconds;
        stepsPerSlot = clock.Steps;
        var grouped = new List<(long Step, double Value)>?[count];
        long StepOf(decimal seconds) =>
            Math.Abs(seconds - log.Start) < MostSlots * slotSeconds
                ? (long)Math.Floor((seconds - log.Start) * stepsPerSlot / slotSeconds)
                : throw file.Error($"the log spans more than {MostSlots} slots; check its times, and time_unit");
        foreach (var (number, reading) in readings)
        {
            (grouped[number] ??= []).Add((StepOf(reading.Seconds), reading.Value));
        }

        if (Array.IndexOf(grouped, null) is >= 0 and var absent)
        {
            throw file.Error(
                $"the log has no reading for {nameOf(absent)}; it needs one for each, so make the scenario's counts agree with it"
            );
        }

        Slots = StepOf(log.End) / stepsPerSlot + 1;
        series = Array.ConvertAll(grouped, values => Average(values!));
        Highest = series.Max(values => values.Max(value => value.Value));
        Latest = series.Select((values, number) => (values[0].Step / stepsPerSlot, nameOf(number))).MaxBy(first => first.Item1);
        firstChangeSlot =
            series.Min(values => values.Skip(1).Select(value => (long?)value.Step).FirstOrDefault(step => step > 0)) / stepsPerSlot;
        var measured = series.Sum(values => (long)values.Count(value => value.Step >= 0));
        var longest = series.Max(values =>
            values.Select((value, k) => (k + 1 < values.Length ? values[k + 1].Step : Slots * stepsPerSlot) - Math.Max(0, value.Step)).Max()
        );
        file.Note(
            $"{Spelling.Count(Slots, "slot")} of {Units.Display(clock.SlotSeconds, "s")} for {count} series: {measured} values are measured and "
                + $"{ValueRange.Show((double)Slots * stepsPerSlot * count - measured)} held; one lasts up to {ValueRange.Show(longest * clock.SlotSeconds / stepsPerSlot)} s"
        );
    }

    /// <summary>Up to and with the slot of the last row.</summary>
    public long Slots { get; }

    public double Highest { get; }

    /// <summary>The series whose first reading comes last.</summary>
    private (long Slot, string Name) Latest { get; }

    /// <summary>A player for one run, held to its length.</summary>
    public Player Play(LogOptions options, RunContext context)
    {
        var length = options.Length ?? Slots;
        options.RefuseShort(length, context.Slots, line: 1);
        if (Latest.Slot * 100 > Math.Min(length, context.Slots))
        {
            context.Warn(
                $"{Latest.Name} has its first reading in slot {Latest.Slot}, and takes that value until then; a later start avoids this"
            );
        }

        if (firstChangeSlot >= (options.StartsAtRandom == true ? length : context.Slots))
        {
            context.Warn(
                $"the run has only the log's first values, as the next reading comes in slot {firstChangeSlot}; check slots, timing.slot and time_unit"
            );
        }

        return new Player(series, new Playhead(options, options.StartsAtRandom, context, length * stepsPerSlot, stepsPerSlot));
    }

    private static (long Step, double Value)[] Average(List<(long Step, double Value)> values)
    {
        // Sorting by value too makes the sums the same in any order of the rows.
        values.Sort();
        var means = new List<(long, double)>();
        for (var (from, to) = (0, 0); from < values.Count; from = to)
        {
            var sum = 0.0;
            for (; to < values.Count && values[to].Step == values[from].Step; to++)
            {
                sum += values[to].Value;
            }

            means.Add((values[from].Step, sum / (to - from)));
        }

        return [.. means];
    }

    internal sealed class Player((long Step, double Value)[][] series, Playhead playhead)
    {
        private readonly int[] current = new int[series.Length];

        /// <summary>Writes a value for each series. Before its first reading, a series has that one.</summary>
        public void Draw(long step, Span<double> values, double divisor = 1)
        {
            step = playhead.At(step);
            for (var number = 0; number < series.Length; number++)
            {
                var (held, k) = (series[number], current[number]);
                k = held[k].Step > step ? 0 : k;
                while (k + 1 < held.Length && held[k + 1].Step <= step)
                {
                    k++;
                }

                (current[number], values[number]) = (k, held[k].Value / divisor);
            }
        }
    }
}
