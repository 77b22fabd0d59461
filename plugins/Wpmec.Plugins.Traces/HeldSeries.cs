namespace Wpmec.Plugins.Traces;

/// <summary>
/// Series of readings, each of which holds until the next. Only the steps of the run that have readings are kept,
/// so memory follows the file and not the time that it spans.
/// </summary>
internal sealed class HeldSeries
{
    private const long MostSlots = 100_000_000_000;

    private readonly StepMean[][] series;
    private readonly int stepsPerSlot;

    // With the time for which the last reading lasts, where the file states that or its even steps suggest it.
    private readonly long wholeSlots;
    private readonly bool statesEnd;

    // Null if nothing is read after the first step.
    private readonly long? firstChangeSlot;

    /// <param name="file">Gets the notes.</param>
    /// <param name="log">Gives the start and the end.</param>
    /// <param name="readings">Each with the number of its series.</param>
    /// <param name="count">How many series there must be.</param>
    /// <param name="nameOf">A series in words.</param>
    /// <param name="clock">The length of a slot, and the steps in it.</param>
    /// <param name="integrates">As in <see cref="StepMeans.Of"/>.</param>
    public HeldSeries(
        DataFile file,
        Readings log,
        IEnumerable<(int Series, Reading Reading)> readings,
        int count,
        Func<int, string> nameOf,
        (double SlotSeconds, int Steps) clock,
        bool integrates
    )
    {
        var slotSeconds = (decimal)clock.SlotSeconds;
        stepsPerSlot = clock.Steps;
        var grouped = new List<(decimal At, double Value)>?[count];
        decimal InSteps(decimal seconds) =>
            Math.Abs(seconds - log.Start) < MostSlots * slotSeconds
                ? (seconds - log.Start) * stepsPerSlot / slotSeconds
                : throw file.Error($"the log spans more than {MostSlots} slots; check its times, and time_unit");
        foreach (var (number, reading) in readings)
        {
            (grouped[number] ??= []).Add((InSteps(log.Seconds[reading.Row]), reading.Value));
        }

        if (Array.IndexOf(grouped, null) is >= 0 and var absent)
        {
            throw file.Error(
                $"the log has no reading for {nameOf(absent)}; it needs one for each, so make the scenario's counts agree with it"
            );
        }

        // Sorting by value too makes the sums the same in any order of the rows.
        Array.ForEach(grouped, values => values!.Sort());
        Slots = (long)InSteps(log.Last) / stepsPerSlot + 1;
        var end = log.End is { } stated ? InSteps(stated) : grouped.Max(values => EndOfEvenSteps(values!));
        (wholeSlots, statesEnd) = (Math.Max(Slots, (long)Math.Ceiling(Math.Round(end / stepsPerSlot, 9))), log.End is not null);
        series = Array.ConvertAll(grouped, values => StepMeans.Of(values!, integrates));
        Highest = series.Max(values => values.Max(value => Math.Max(value.Mean, value.Held)));
        Latest = series.Select((values, number) => (values[1].Step / stepsPerSlot, nameOf(number))).MaxBy(first => first.Item1);
        firstChangeSlot =
            series.Min(values => values.Skip(2).Select(value => (long?)value.Step).FirstOrDefault(step => step > 0)) / stepsPerSlot;
        var measured = series.Sum(values => (long)values.Count(value => value.Step >= 0));
        var longest = series.Max(values =>
            values
                .Skip(1)
                .Select((value, k) => (k + 2 < values.Length ? values[k + 2].Step : Slots * stepsPerSlot) - Math.Max(0, value.Step))
                .Max()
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
        // A guess at the last reading's length may let a run go on, but does not move the point at which a log repeats.
        var isWhole = !options.Repeats || statesEnd || options.Times.IsTypicalYear == true;
        var length = options.Length ?? (isWhole ? wholeSlots : Slots);
        if (options.Length is null && length < context.Slots && (wholeSlots - length) * 100 > length)
        {
            context.Warn(
                $"the log starts again after {Spelling.Count(length, "slot")}, which cuts its last reading short; "
                    + $"with length: {wholeSlots} that lasts as long as those before it"
            );
        }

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

    /// <summary>Where the last reading ends if it lasts as long as the two before it, and else 0.</summary>
    private static decimal EndOfEvenSteps(List<(decimal At, double Value)> readings) =>
        Enumerable.Range(1, readings.Count).Select(k => readings[^k].At).Distinct().Take(3).ToArray() is [var last, var before, var earlier]
        && Math.Round(last - before, 9) == Math.Round(before - earlier, 9)
            ? last + (last - before)
            : 0;

    internal sealed class Player(StepMean[][] series, Playhead playhead)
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

                (current[number], values[number]) = (k, (held[k].Step == step ? held[k].Mean : held[k].Held) / divisor);
            }
        }
    }
}
