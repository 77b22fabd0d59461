namespace Wpmec.Sim.Studies;

/// <summary>Makes a study's results from its stored runs.</summary>
internal static class Gathering
{
    /// <summary>Gathers the stored runs, or returns null while some are neither stored nor failed.</summary>
    public static StudyResults? Collect(
        Study study,
        IReadOnlyDictionary<string, string> failures,
        Func<IReadOnlyDictionary<int, BoundResult>> findBounds
    )
    {
        var (scenario, runs) = (study.Scenario, study.Runs);
        var rows = new List<RunRow>(runs.Count);
        foreach (var run in runs.Where(run => !failures.ContainsKey(run.Key)))
        {
            if (study.Keeper.Read(run) is not { } metrics)
            {
                return null;
            }

            rows.Add(new RunRow(run.Index, run.Point.Choices, run.Seed, study.SchedulerOf(run.Point), metrics));
        }

        var devices = study.HasFolder
            ? DeviceResults.Choose(rows, runs).Select(run => (run, Totals: study.Folder.Store.ReadDevices(runs[run].Key)))
            : [];
        var results = new StudyResults
        {
            Description = scenario.Study.Description,
            HasWirelessPower = scenario.Points.Any(point => point.Settings.AccessPoints.Any(group => group.MaxWptWatts > 0)),
            HasArrivalsAtAnyTime = scenario.Points.Any(point =>
                point.Settings.Devices.Any(group => (group.Arrivals ?? point.Settings.Arrivals).Common!.At == ArrivalTime.AnyTime)
            ),
            Devices = new(devices.Where(one => one.Totals is not null).ToDictionary(one => one.run, one => one.Totals!)),
            Name = scenario.Name,
            HiddenMetrics = rows.SelectMany(
                    row => row.Metrics.Own,
                    (row, own) => (own.Name, IsUsers: !own.IsPublished || Handling.IsUsers(runs[row.Run].Point.Settings.Scheduler.Model))
                )
                .GroupBy(own => own.Name, own => own.IsUsers)
                .Where(same => !same.Contains(true))
                .Select(same => same.Key)
                .ToHashSet(),
            Axes = scenario.Axes,
            Baseline = scenario.Baseline,
            Figures = scenario.Study.Figures,
            Runs = rows,
            Bounds = Bounds.ThatApply(findBounds(), rows),
            Failures =
            [
                .. runs.Where(run => failures.ContainsKey(run.Key))
                    .Select(run => new FailedRun(run.Index, run.Seed, failures[run.Key])
                    {
                        Point = (run.Point.Choices, study.SchedulerOf(run.Point)),
                    }),
            ],
            Warnings = scenario.Warnings,
            Layout = ShownLayout(study, rows),
            EffectiveYaml = scenario.EffectiveYaml,
        };
        if (ResultTables.AxisNames(results).Intersect(results.OwnMetrics.Select(metric => metric.Name)).FirstOrDefault() is { } twice)
        {
            throw new InputException($"{Errors.Quote(twice)} names both a metric and a part of the sweep; rename one");
        }

        if (results.FirstUnstable is { } unstable && unstable.Run != results.Layout.Run && Layout.Of(runs[unstable.Run]) is var layout)
        {
            results.UnstableLayout = results.WithDevicesOf(unstable, layout.Area, layout.AccessPoints);
        }

        return results;
    }

    private static Layout ShownLayout(Study study, List<RunRow> rows) =>
        rows.Find(row => row.Metrics.Paths is not null) is { } moving && study.HasFolder
            ? Layout.Of(study.Runs[moving.Run]) with
            {
                AccessPointPaths = study.Folder.Store.ReadPaths(study.Runs[moving.Run].Key) ?? [],
            }
        : study.Runs.Count > 0 ? Layout.Of(study.Runs[0])
        : new Layout(default, [], []);
}
