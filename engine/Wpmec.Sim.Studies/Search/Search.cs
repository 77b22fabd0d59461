namespace Wpmec.Sim.Studies;

/// <summary>
/// Searches at every sweep point at once. Each round is a study of the values to try, with the scenario's own seeds and the folder's store.
/// The study that is published has each point at the value found for it.
/// </summary>
internal sealed class Search(VariedScenario varied, SearchQuestion question, StudyRunner runner, ResultFolder folder)
{
    private const string Heading =
        "# A search started from this scenario, with the varied key at its lower end. search.csv has the values that it found.\n";

    private readonly List<PointSearch> searches =
    [
        .. varied.Scenario.Points.Select(point => new PointSearch(point, varied.RangeAt(point), question)),
    ];
    private readonly List<Metric> metrics = [.. question.Metrics.Union([Metric.Named(Metric.Energy), Metric.Named(Metric.Latency)])];

    /// <summary>Receives a line for the user after each round.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    public StudyResults Run()
    {
        var round = 0;
        while (searches.SelectMany(search => search.Next(), (search, value) => (Search: search, Value: value)).ToList() is [_, ..] wanted)
        {
            var probes = wanted.GroupBy(one => one.Search.Range!).SelectMany(same => varied.Bind(same.Key, same)).ToList();
            var study = StudyOf(probes);
            var outcome = runner.Complete(study);
            Record(study, outcome, probes, isFirst: round == 0);

            var (runs, stored) = (study.Runs.Count, outcome.ReusedRuns);
            var what = wanted is [var only]
                ? $"{Quantity.Format(only.Value)} {only.Search.Range!.Unit}".TrimEnd()
                : $"{wanted.Count} values";
            Tell($"Round {++round}: {what}, {runs} {(runs == 1 ? "run" : "runs")}{(stored > 0 ? $", {stored} stored" : "")}.");
        }

        return Publish();
    }

    private static StudyResults ResultsOf(StudyOutcome outcome) =>
        outcome.Results ?? throw new IOException("a finished run is missing from the folder's store");

    private void Record(Study study, StudyOutcome outcome, List<(PointSearch Search, Probe Probe)> probes, bool isFirst)
    {
        var results = ResultsOf(outcome);
        question.CheckMetrics(isFirst && results.Failures.Count == 0 ? [.. results.Metrics.Select(metric => metric.Name)] : null);
        var rows = results.Runs.ToLookup(row => study.Runs[row.Run].Point.Index);
        var failures = results.Failures.ToLookup(run => study.Runs[run.Run].Point.Index);
        foreach (var (index, (search, probe)) in probes.Index())
        {
            if (failures[index].FirstOrDefault() is { } failure)
            {
                search.Fail(probe, failure.Reason);
            }
            else
            {
                search.Add(probe, new PointResults([.. rows[index]]), metrics);
            }
        }
    }

    private Study StudyOf(List<(PointSearch Search, Probe Probe)> probes) =>
        new(
            varied.Scenario with
            {
                Study = varied.Scenario.Study with { Record = [], Bound = false },
                Points = [.. probes.Select((one, index) => new SweepPoint(index, one.Search.Point.Choices, one.Probe.Settings))],
            },
            folder
        );

    private StudyResults Publish()
    {
        // A point without an answer has no row, lest its numbers be taken for those of one.
        var points = searches.Select(search => search.Range is null ? search.Point : search.Tuned).OfType<SweepPoint>();
        var study = new Study(
            varied.Scenario with
            {
                Points = [.. points],
                EffectiveYaml = Heading + varied.Scenario.EffectiveYaml,
            },
            folder
        );
        var results = ResultsOf(runner.Complete(study, mayBeFresh: false));
        results.Search = new SearchResults(
            question,
            metrics,
            searches.ConvertAll(search => search.Answer(study.SchedulerOf(search.Point)))
        );
        runner.Publish(study, results);
        return results;
    }
}
