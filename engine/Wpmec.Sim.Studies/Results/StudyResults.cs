namespace Wpmec.Sim.Studies;

/// <summary>A row of runs.csv.</summary>
internal sealed record RunRow(int Run, int[] Choices, long Seed, string Scheduler, RunMetrics Metrics);

/// <summary>A row of failures.csv.</summary>
internal sealed record FailedRun(int Run, long Seed, string Reason)
{
    /// <summary>Its sweep point and scheduler, which results that are read back do not have.</summary>
    public (int[] Choices, string Scheduler)? Point { get; init; }
}

/// <summary>The replications of one sweep point.</summary>
internal sealed record PointResults(IReadOnlyList<RunRow> Runs)
{
    public int[] Choices => Runs[0].Choices;

    public int UnstableRuns => Runs.Count(run => run.Metrics.Stability == Stability.Unstable);

    public int UnclearRuns => Runs.Count(run => run.Metrics.Stability == Stability.Unclear);

    public Estimate Of(string metric) => Estimate.From(Runs.Select(run => run.Metrics[metric]));
}

/// <summary>Where things stood in one run. A study shows the first in which an access point moves, or else its first.</summary>
internal sealed record Layout(Position Area, IReadOnlyList<Position> AccessPoints, IReadOnlyList<Position> Devices)
{
    public int Run { get; init; }

    /// <summary>By access point, the way that it went, thinned for drawing.</summary>
    public IReadOnlyDictionary<int, Position[]> AccessPointPaths { get; init; } = new Dictionary<int, Position[]>();

    /// <summary>Whether another seed gives other positions.</summary>
    public bool IsRandom { get; init; }

    /// <summary>By device, the way that a file makes it go in the run, thinned for drawing.</summary>
    public IReadOnlyDictionary<int, Position[]> Paths { get; init; } = new Dictionary<int, Position[]>();

    public static Layout Of(PlannedRun run)
    {
        var paths = (run.Point.Settings.Paths ?? []).Index().Where(path => path.Item is not null).ToList();
        var seconds = run.Point.Settings.Slots * run.Point.Settings.Timing.SlotSeconds;
        var (accessPoints, devices) = new RunBuilder(run.Point.Settings, run.Seed).Place();
        return new Layout(
            run.Point.Settings.Network.Area,
            [.. accessPoints.SelectMany(group => group)],
            [.. devices.SelectMany(group => group)]
        )
        {
            Run = run.Index,
            Paths = paths.ToDictionary(path => path.Index, path => path.Item!.Outline(seconds, mostCorners: 1 + 5000 / paths.Count)),
            IsRandom = run
                .Point.Settings.AccessPoints.Concat<IGroup>(
                    paths.Count < devices.Sum(group => group.Length) ? run.Point.Settings.Devices : []
                )
                .Any(group => group is { Positions: null, Placement: Placement.Uniform, Count: > 0 }),
        };
    }
}

/// <summary>All that the tables and the report show.</summary>
internal sealed class StudyResults
{
    public required string Name { get; init; }

    public required IReadOnlyList<Axis> Axes { get; init; }

    public required (int Axis, int Choice)? Baseline { get; init; }

    public required IReadOnlyList<FigureSettings> Figures { get; init; }

    public required IReadOnlyList<RunRow> Runs { get; init; }

    /// <summary>By run; empty unless the scenario asks for bounds.</summary>
    public required IReadOnlyDictionary<int, BoundResult> Bounds { get; init; }

    public required IReadOnlyList<FailedRun> Failures { get; init; }

    /// <summary>Those of the scenario.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required Layout Layout { get; init; }

    public required string EffectiveYaml { get; init; }

    /// <summary>Whether some access point could charge the devices, even if none did. Older results do not tell.</summary>
    public bool HasWirelessPower { get; init; }

    /// <summary>Whether some tasks arrive within their slots.</summary>
    public bool HasArrivalsAtAnyTime { get; init; }

    /// <summary>The scenario's question.</summary>
    public string? Description { get; init; }

    /// <summary>By run, for as many as <see cref="DeviceResults.Choose"/> takes.</summary>
    public SortedDictionary<int, DeviceTotals> Devices { get; init; } = [];

    /// <summary>The first unstable run, if its devices are known.</summary>
    public RunRow? FirstUnstable => Runs.FirstOrDefault(run => run.Metrics.Stability == Stability.Unstable && Devices.ContainsKey(run.Run));

    /// <summary>Where things stood in that run.</summary>
    public Layout? UnstableLayout { get; set; }

    /// <summary>The search that chose these runs, if one did.</summary>
    public SearchResults? Search { get; set; }

    /// <summary>What only bundled schedulers publish, which the summary leaves out.</summary>
    public IReadOnlySet<string> HiddenMetrics { get; init; } = new HashSet<string>();

    /// <summary>The metrics that the scenario's own metrics and its schedulers have added, in the order in which they first came.</summary>
    public IReadOnlyList<Metric> OwnMetrics =>
        field ??= [.. Runs.SelectMany(run => run.Metrics.Own, (_, own) => own.Name).Distinct().Select(Metric.Named)];

    /// <summary>Those of them that the summary shows.</summary>
    public IEnumerable<Metric> ShownMetrics => OwnMetrics.Where(metric => !HiddenMetrics.Contains(metric.Name));

    /// <summary>The values that a table can show of a run, by which runs are told apart.</summary>
    public IEnumerable<double?> ShownValues(RunMetrics run) => run.Values.Concat(ShownMetrics.Select(metric => run[metric.Name]));

    public IEnumerable<Metric> Metrics => Metric.All.Concat(OwnMetrics);

    /// <summary>Each point that has a baseline to be compared with.</summary>
    public IReadOnlyList<PairedPoint> Paired => field ??= [.. PairedPoint.Of(this)];

    /// <summary>The sweep points with at least one finished run, in order.</summary>
    public IReadOnlyList<PointResults> Points =>
        field ??= [.. Runs.GroupBy(run => IndexOf(run.Choices)).Select(point => new PointResults([.. point]))];

    /// <summary>The axes with a column of their own, with the keys that cases set. Whole schedulers have theirs already.</summary>
    public IEnumerable<(int Index, Axis Axis)> ColumnAxes =>
        Axes.Index()
            .SelectMany(axis => axis.Item.Parts.Prepend(axis.Item), (axis, column) => (axis.Index, Axis: column))
            .Where(column => column.Axis.Key != "scheduler");

    /// <summary>A swept seed is that of the first replication, and the column "seed" is each run's own.</summary>
    public static string ColumnName(Axis axis) => axis.Key == "seed" ? "first_seed" : axis.Key;

    /// <summary>A run's layout, with its devices where their table has them.</summary>
    public Layout WithDevicesOf(RunRow run, Position area, IReadOnlyList<Position> accessPoints) =>
        new(area, accessPoints, [.. Enumerable.Range(0, Devices[run.Run].Count).Select(Devices[run.Run].PositionOf)]);

    public int IndexOf(int[] choices) => Axis.IndexOf(Axes, choices);

    /// <summary>The index of the point that is like this one, but for its choice on one axis.</summary>
    public int IndexOfNeighbour(PointResults point, int axis, int choice) =>
        IndexOf([.. point.Choices[..axis], choice, .. point.Choices[(axis + 1)..]]);

    /// <summary>The mean bound of a point's replications, if every one has a bound.</summary>
    public double? BoundOf(PointResults point) =>
        point.Runs.Select(run => Bounds.GetValueOrDefault(run.Run)?.Joules).ToList() is var bounds && !bounds.Contains(null)
            ? bounds.Average()
            : null;
}
