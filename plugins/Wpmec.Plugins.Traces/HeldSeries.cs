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

    // Null unless a power starts again in the middle of a slot.
    private readonly PowerLoop[]? loops;

    // What the slot's length does to a log that starts again, and to the mean of gains; null if that is little.
    private readonly string? roundDoubt;
    private readonly string? meanDoubt;

    // Null if nothing is read after the first step.
    private readonly long? firstChangeSlot;

    /// <param name="options">The user's. Of those about playing, only <see cref="LogOptions.FindsPeriod"/> counts.</param>
    /// <param name="log">Gives the start and the end.</param>
    /// <param name="readings">Each with the number of its series.</param>
    /// <param name="count">How many series there must be.</param>
    /// <param name="nameOf">A series in words.</param>
    /// <param name="clock">The length of a slot, and the steps in it.</param>
    /// <param name="integrates">As in <see cref="StepMeans.Of"/>.</param>
    public HeldSeries(
        LogOptions options,
        Readings log,
        IEnumerable<(int Series, Reading Reading)> readings,
        int count,
        Func<int, string> nameOf,
        (double SlotSeconds, int Steps) clock,
        bool integrates
    )
    {
        var (file, slotSeconds) = (options.File, (decimal)clock.SlotSeconds);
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
        var last = InSteps(log.Last);
        var end = log.End is { } stated ? InSteps(stated) : grouped.Max(values => LogEnd.OfEvenSteps(values!));
        if (options.FindsPeriod && log.End is null)
        {
            var beat = LogEnd.OfBeat(grouped.Select(values => values!.Select(reading => reading.At)), last)
                ?? LogEnd.OfBeat([log.Seconds.Select(InSteps).Order()], last);
            end = beat ?? (options.Times.IsTypicalYear == true ? end : 0);
        }

        var period = Math.Round(end / stepsPerSlot, 9);
        wholeSlots = Math.Max(Slots, (long)Math.Ceiling(period));
        if (options.FindsPeriod && integrates && end > last && period != wholeSlots)
        {
            loops = Array.ConvertAll(grouped, values => new PowerLoop(values!, end));
        }
        else if (options.FindsPeriod && grouped.MaxBy(values => values!.Count) is [var first, .., var final] dense && final.At > first.At)
        {
            var likely = end > last ? end : last + (final.At - first.At) / (dense.DistinctBy(reading => reading.At).Count() - 1);
            roundDoubt =
                Math.Abs(wholeSlots * stepsPerSlot - likely) * 100 > likely
                    ? $"the log starts again after {Spelling.Count(wholeSlots, "slot")}, but by the spacing of its rows it lasts "
                        + $"{ValueRange.Show((double)(likely / stepsPerSlot))}; give its length"
                    : null;
        }

        series = Array.ConvertAll(grouped, values => StepMeans.Of(values!, integrates));
        meanDoubt = integrates
            ? null
            : Enumerable
                .Range(0, count)
                .Select(number => (Number: number, Ratio: StepMeans.OverIntegral(series[number], grouped[number]!, Slots * stepsPerSlot)))
                .Where(mean => mean.Ratio is > 1.25 or < 0.8)
                .Select(mean =>
                    $"readings within a slot count alike however long they hold, which gives {nameOf(mean.Number)} "
                    + $"{ValueRange.Show(Math.Round(mean.Ratio, 2))} times its mean gain over time; raise timing.channel_updates to follow them"
                )
                .FirstOrDefault();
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
        var length = options.Length ?? wholeSlots;
        if (roundDoubt is not null && (length < context.Slots || options.StartsAtRandom == true))
        {
            context.Warn(roundDoubt);
        }

        if (meanDoubt is not null)
        {
            context.Warn(meanDoubt);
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

        return new Player(series, loops, new Playhead(options, options.StartsAtRandom, context, length * stepsPerSlot, stepsPerSlot));
    }

    internal sealed class Player(StepMean[][] series, PowerLoop[]? loops, Playhead playhead)
    {
        private readonly int[] current = new int[series.Length];

        /// <summary>Writes a value for each series. Before its first reading, a series has that one.</summary>
        public void Draw(long step, Span<double> values, double divisor = 1)
        {
            if (loops is not null)
            {
                step = playhead.Since(step);
                for (var number = 0; number < loops.Length; number++)
                {
                    values[number] = loops[number].Mean(step) / divisor;
                }

                return;
            }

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
