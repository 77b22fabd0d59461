namespace Wpmec.Reports;

/// <summary>What a search found at each sweep point, and the values that it tried.</summary>
internal static class SearchFigures
{
    public static IEnumerable<Figure> Of(StudyResults results, SearchResults search)
    {
        var axis = Labels.MainAxis(results);
        foreach (var answers in search.Answers.Where(answer => answer.Range is not null).GroupBy(answer => answer.Range!))
        {
            var range = answers.Key;
            var varied = new Dimension(
                Labels.Title(range.Key),
                range.Unit,
                range.Unit.StartsWith("dB", StringComparison.Ordinal) ? false : null
            );
            if (axis >= 0 && answers.Count(answer => answer.Best is not null) > 1)
            {
                yield return Found(results, search, [.. answers], varied, axis);
            }

            yield return Tried(results, search, [.. answers], varied);
        }
    }

    private static Figure Found(StudyResults results, SearchResults search, List<SearchAnswer> answers, Dimension varied, int axis)
    {
        var samples =
            from answer in answers
            where answer.Best is not null
            select new Sample(answer.Choices, answer.Best!.Shown, (answer.Low ?? answer.Best).Shown, (answer.High ?? answer.Best).Shown);
        var doubtful = answers.Count(answer => answer.Status != SearchStatus.Found);
        var title = search.Question.Objective is null
            ? $"{search.Question.Goal} {Words.Lower(varied.Title)}"
            : $"Best {Words.Lower(varied.Title)}";
        return new SweepChart(results, axis, samples)
        {
            Intervals = (["low", "high"], "Bars are the brackets that the search reached, not confidence intervals."),
        }.ToFigure(
            varied with
            {
                Title = title,
            },
            "search",
            Words.Sentences(
                SearchTable.Question(search.Question, Words.Lower(varied.Title)),
                doubtful > 0
                    ? $"At {doubtful} of the {answers.Count} points there is no value or a doubtful one; the search's table says why."
                    : null
            )
        );
    }

    private static Figure Tried(StudyResults results, SearchResults search, List<SearchAnswer> answers, Dimension varied)
    {
        // The metric that the question names first or, of stability alone, the latency.
        var metric = search.Question.Metrics.FirstOrDefault() ?? search.Metrics[^1];
        var index = search.Metrics.ToList().IndexOf(metric);
        var lines =
            from answer in answers
            let points = answer
                .Steps.Where(step => step.Means[index] is not null)
                .Select(step => new CurvePoint(step.Shown, step.Means[index]!.Value, IsUnstable: step.UnstableRuns > 0))
                .OrderBy(point => point.X)
                .ToList()
            select (points, answer.Choices, Labels.Likeness(points.SelectMany(point => new double?[] { point.X, point.Y })));
        var curves = Labels
            .Distinct(results, lines, Labels.Varying(results))
            .ConvertAll(line => new Curve(answers is [var only] ? Labels.Of(results, only.Choices) : line.Label, line.Item));
        var range = answers[0].Range!;
        curves.AddRange(
            from condition in search.Question.Conditions
            where condition.Metric == metric
            select new Curve("limit", [new(range.From, condition.Limit), new(range.To, condition.Limit)], IsReference: true)
        );
        return new LineChart(varied, Dimension.Of(metric, isLog: null), curves).ToFigure(
            "search-steps",
            Words.Sentences(
                $"{metric.Title} at each value that the search tried, as the mean of the replications.",
                Coverage.OfSamples(answers.SelectMany(answer => answer.Steps, (_, step) => step.Of(index))),
                Words.Sentences(Coverage.OfDevices(results, metric.Name))
            )
        );
    }
}
