namespace Wpmec.Reports;

/// <summary>A row of the event log.</summary>
internal sealed record LoggedEvent(
    long Slot,
    string Name,
    int? AccessPoint,
    int? Device,
    double Start,
    double End,
    double? Bits,
    double? Joules
)
{
    /// <summary>What woke the scheduler for a decision.</summary>
    public string[] Causes { get; init; } = [];

    public long? Task { get; init; }

    public static LoggedEvent Read(CsvReader csv) =>
        new(
            csv.Whole("slot"),
            csv.Text("event"),
            (int?)csv.Number("ap"),
            (int?)csv.Number("device"),
            csv.Number("start_s") ?? 0,
            csv.Number("end_s") ?? 0,
            csv.Number("bits"),
            csv.Number("energy_j")
        )
        {
            Causes = csv.Has("cause") ? csv.Text("cause").Split('+', StringSplitOptions.RemoveEmptyEntries) : [],
            Task = csv.Has("task") ? (long?)csv.Number("task") : null,
        };

    /// <summary>Gives each bar a row in its lane. Those that overlap share the lane's height.</summary>
    /// <param name="lanes">The bars of each lane, in order of their starts.</param>
    /// <param name="slackSeconds">An overlap that counts as none.</param>
    public static Dictionary<LoggedEvent, (int Row, int Rows)> InRows(IEnumerable<IEnumerable<LoggedEvent>> lanes, double slackSeconds)
    {
        // Two jobs can be alike in all that the log says of them.
        var places = new Dictionary<LoggedEvent, (int Row, List<double> Ends)>(ReferenceEqualityComparer.Instance);
        foreach (var lane in lanes)
        {
            List<double> ends = [];
            foreach (var bar in lane)
            {
                bool IsFree(double end) => end <= bar.Start + slackSeconds;
                ends = ends.TrueForAll(IsFree) ? [] : ends;
                var row = ends.FindIndex(IsFree) is >= 0 and var free ? free : ends.Count;
                ends.AddRange(row == ends.Count ? [0] : []);
                (ends[row], places[bar]) = (bar.End, (row, ends));
            }
        }

        return places.ToDictionary(place => place.Key, place => (place.Value.Row, place.Value.Ends.Count), places.Comparer);
    }

    public string Tip(string title)
    {
        string?[] parts =
        [
            Words.Upper(title)
                + (Task is null ? "" : $", task {Task}")
                + (Device is null ? "" : $", device {Device}")
                + (AccessPoint is null ? "" : $", AP {AccessPoint}"),
            $"at {Amounts.Show(Start, "s", digits: 7)}{(End > Start ? $" for {Amounts.Show(End - Start, "s")}" : "")}",
            Bits is { } bits ? Amounts.Show(bits, "b") : null,
            Joules is { } joules ? Amounts.Show(joules, "J") : null,
        ];
        return string.Join('\n', parts.OfType<string>());
    }
}
