namespace Wpmec.Reports;

/// <summary>A search's question and answers in words.</summary>
internal static class SearchTable
{
    private const int PointsNamed = 3;

    public static TextTable Of(StudyResults results, SearchResults search)
    {
        var answers = search.Answers.Take(TextTable.MostRows).ToList();
        var ranges = search.Answers.Select(answer => answer.Range).OfType<SearchRange>().Distinct().ToList();
        List<TextColumn> columns = [.. PointColumns.Of(results, answers.ConvertAll(answer => (answer.Choices, answer.Scheduler)))];
        foreach (var range in ranges)
        {
            // One column of numbers, cut into three, so that the value and its bracket share a unit.
            var own = answers.ConvertAll(answer => answer.Range == range ? answer : null);
            var all = TextColumn.OfExact(
                "",
                range.Unit,
                own.SelectMany(answer => new[] { answer?.Best?.Shown, answer?.Low?.Shown, answer?.High?.Shown })
            );
            var cells = all.Cells.Chunk(3).ToList();
            columns.Add(new TextColumn(Labels.Title(range.Key), all.Unit, cells.ConvertAll(three => three[0])) { Key = range.Key });
            columns.Add(new TextColumn("bracket", all.Unit, cells.ConvertAll(three => new TextCell(Bracket(three[1], three[2])))));
        }

        columns.Add(TextColumn.OfExact("steps", "", answers.Select(answer => (double?)answer.Steps.Count)));
        columns.Add(TextColumn.OfTexts("status", answers.Select(answer => OptionInfo.Word(answer.Status).Replace('_', ' '))));
        var varied = string.Join(
            " or ",
            ranges.Select(range => $"{Words.Lower(Labels.Title(range.Key))} from {Show(range.From, range)} to {Show(range.To, range)}")
        );
        var note = Words.Sentences(
            Question(search.Question, varied),
            "The bracket is for these seeds and this length of run; it is no confidence interval.",
            TextTable.Cut(search.Answers.Count, "points", ResultTables.Search)
        );
        return new TextTable("search", "Search", columns, note) { Sources = [ResultTables.Search, ResultTables.SearchSteps] };
    }

    public static string Question(SearchQuestion question, string varied)
    {
        var conditions = question.Conditions.Select(condition =>
            condition.Metric is { } metric
                ? $"{Words.Lower(metric.Title)} {condition.Relation.Replace("<=", "≤").Replace(">=", "≥")} {Amounts.Show(condition.Limit, metric.Unit, digits: 8)}"
                : "every run is stable"
        );
        var sought = question.Objective is { } objective
            ? $"The {varied} with the {(question.Goal == Goal.Minimise ? "least" : "most")} {Words.Lower(objective.Title)}"
            : $"The {OptionInfo.Word(question.Goal)} {varied}";
        return $"{sought}{(question.Conditions.Count > 0 ? " at which " : "")}{Words.List([.. conditions])}.";
    }

    public static IEnumerable<string> Warnings(StudyResults results) =>
        from answer in results.Search?.Answers ?? []
        where answer.Note.Length > 0
        group Labels.Of(results, answer.Choices) by answer.Note into same
        let points = same.ToList()
        let more = points.Count > PointsNamed ? $" and {points.Count - PointsNamed} more points" : ""
        select same.Count() == results.Search!.Answers.Count
            ? same.Key
            : $"{string.Join("; ", points.Take(PointsNamed))}{more}: {same.Key}";

    private static string Show(double value, SearchRange range) => Amounts.Show(value, range.Unit, digits: 8);

    private static string Bracket(TextCell low, TextCell high) =>
        (low.Order, high.Order) switch
        {
            (null, null) => "-",
            (null, _) => $"{high.Text} or less",
            (_, null) => $"{low.Text} or more",
            _ => $"{low.Text} to {high.Text}",
        };
}
