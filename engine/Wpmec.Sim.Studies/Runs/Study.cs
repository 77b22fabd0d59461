using System.Collections.Concurrent;

namespace Wpmec.Sim.Studies;

/// <summary>Carries runs out and stores each as it finishes.</summary>
internal interface IExecutor
{
    /// <summary>Which runs other processes do, or null if this one does all.</summary>
    Func<PlannedRun, bool>? LeftToOthers { get; }

    /// <summary>Returns why each failed run failed, by its key. A run that is neither stored nor listed is left for later.</summary>
    IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    );
}

/// <summary>A scenario bound to the place of its runs: a result folder or, without one, the memory.</summary>
internal sealed class Study(Scenario scenario, ResultFolder? resultFolder)
{
    private readonly IReadOnlyList<PlannedRun> planned = RunPlan.Of(scenario);
    private readonly ConcurrentDictionary<string, string> scriptHashes = new();
    private readonly ConcurrentDictionary<string, RunMetrics> inMemory = new();
    private readonly ConcurrentDictionary<string, string> failedHere = new();

    public Scenario Scenario => scenario;

    /// <summary>Stands for all the runs, whichever attempt each is at.</summary>
    public string PlanKey => field ??= RunPlan.KeyOf(planned);

    /// <summary>Why runs have failed in this process, by their keys.</summary>
    public IReadOnlyDictionary<string, string> FailedHere => failedHere;

    public bool HasFolder => resultFolder is not null;

    public ResultFolder Folder => resultFolder ?? throw new InvalidOperationException("This study has no folder.");

    /// <summary>The runs, each with the key of its current attempt.</summary>
    public IReadOnlyList<PlannedRun> Runs
    {
        get => field ??= HasFolder ? [.. planned.Select(ReadAttempts().Current)] : planned;
        private set;
    }

    public InputLists Inputs => field ??= new(Path.Combine(Folder.StorePath, "inputs"));

    /// <summary>Whether a bound may depend on more than its key covers.</summary>
    public bool HasUnseenSystem =>
        scenario
            .Points.SelectMany(point => point.Settings.Models)
            .Any(choice =>
                choice.Model.Kind != ModelKind.Scheduler && choice.Model.Kind != ModelKind.Metrics && choice.Model.Plugin.WayOut is not null
            );

    public RecordingRequest Recording { get; } = new(scenario.Study.Record, scenario.Study.Events);

    /// <summary>Makes the stored runs that no longer stand count as missing. Returns notes for the user. See <see cref="Reuse"/>.</summary>
    public List<string> SetAsideOutdated(bool isFresh, Func<PlannedRun, bool>? isLeftToOthers)
    {
        using var exclusive = Folder.Lock();
        var (attempts, reuse) = (ReadAttempts(), new Reuse(this, isFresh, isLeftToOthers));
        foreach (var run in planned.DistinctBy(run => run.Key))
        {
            attempts[run] = reuse.Judge(attempts.Current(run), attempts[run]);
        }

        attempts.Save();
        Runs = [.. planned.Select(attempts.Current)];
        return [.. reuse.Notes];
    }

    /// <summary>From now on, what shards or Slurm have done is an earlier result like any other. The caller holds the folder's lock.</summary>
    public void EndRound()
    {
        var attempts = ReadAttempts();
        foreach (var run in planned.Where(run => attempts[run].Round != Round.None && attempts.Current(run).Key == Runs[run.Index].Key))
        {
            attempts[run] = attempts[run] with { Round = Round.None };
        }

        attempts.Save();
    }

    /// <summary>The runs without a stored result or without the recordings asked for, each distinct one once.</summary>
    public List<PlannedRun> FindMissing()
    {
        using var exclusive = resultFolder?.Lock();
        var recorded = Recording.IsEmpty || !HasFolder ? null : Folder.Recordings.Stamps();
        return
        [
            .. Runs.DistinctBy(run => run.Key).Where(run => Read(run) is null || recorded?.Contains(Recording.Stamp(run.Key)) == false),
        ];
    }

    /// <exception cref="RunFailedException">A model broke a rule or threw.</exception>
    /// <exception cref="IOException">The result cannot be stored.</exception>
    public void RunAndStore(PlannedRun run, Action<long>? progress, CancellationToken cancellation)
    {
        var stamp = Recording.Stamp(run.Key);
        if (!HasFolder)
        {
            inMemory[run.Key] = run.Execute(recorder: null, progress, cancellation);
        }
        else if (Recording.IsEmpty)
        {
            StoreOrKeep(partial: null);
        }
        else
        {
            Folder.Recordings.Add(stamp, StoreOrKeep);
        }

        void StoreOrKeep(string? partial)
        {
            try
            {
                Store(partial is null ? null : setup => new Recorder(partial, stamp, Recording, setup));
            }
            catch (RunFailedException failure)
            {
                KeepFailure(run, partial, failure.Message);

                // Python hangs up when its user's code raises. It answers no further run, and the folder is to keep its tables.
                if (failure.Message.EndsWith("the Python interpreter has gone", StringComparison.Ordinal))
                {
                    throw new IOException(failure.Message);
                }

                throw;
            }
        }

        void Store(Func<RunSetup, Recorder>? recorder)
        {
            var metrics = run.Point.Settings.Commands.Any()
                ? ExecuteObserved(run, listPath => run.Execute(recorder, progress, cancellation, listPath))
                : run.Execute(recorder, progress, cancellation);
            Folder.Store.Write(run.Key, metrics);
        }
    }

    /// <summary>Gathers the stored runs, or returns null while some are neither stored nor failed.</summary>
    public StudyResults? Collect(IReadOnlyDictionary<string, string> failures, Func<IReadOnlyDictionary<int, BoundResult>> findBounds)
    {
        var rows = new List<RunRow>(Runs.Count);
        foreach (var run in Runs.Where(run => !failures.ContainsKey(run.Key)))
        {
            if (Read(run) is not { } metrics)
            {
                return null;
            }

            rows.Add(new RunRow(run.Index, run.Point.Choices, run.Seed, SchedulerOf(run.Point), metrics));
        }

        var devices = HasFolder
            ? DeviceResults.Choose(rows, Runs).Select(run => (run, Totals: Folder.Store.ReadDevices(Runs[run].Key)))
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
                    (row, own) => (own.Name, IsUsers: !own.IsPublished || Handling.IsUsers(Runs[row.Run].Point.Settings.Scheduler.Model))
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
                .. Runs.Where(run => failures.ContainsKey(run.Key))
                    .Select(run => new FailedRun(run.Index, run.Seed, failures[run.Key])
                    {
                        Point = (run.Point.Choices, SchedulerOf(run.Point)),
                    }),
            ],
            Warnings = scenario.Warnings,
            Layout = Runs.Count > 0 ? Layout.Of(Runs[0]) : new Layout(default, [], []),
            EffectiveYaml = scenario.EffectiveYaml,
        };
        if (ResultTables.AxisNames(results).Intersect(results.OwnMetrics.Select(metric => metric.Name)).FirstOrDefault() is { } twice)
        {
            throw new InputException($"{Errors.Quote(twice)} names both a metric and a part of the sweep; rename one");
        }

        if (results.FirstUnstable is { Run: > 0 } unstable && Layout.Of(Runs[unstable.Run]) is var layout)
        {
            results.UnstableLayout = results.WithDevicesOf(unstable, layout.Area, layout.AccessPoints);
        }

        return results;
    }

    /// <summary>The label of a swept scheduler, or else its type.</summary>
    public string SchedulerOf(SweepPoint point) =>
        scenario
            .Axes.Zip(point.Choices)
            .Where(swept => swept.First.Key == "scheduler")
            .Select(swept => swept.First.Labels[swept.Second])
            .FirstOrDefault()
        ?? point.Settings.Scheduler.Model.Name;

    private RunMetrics? Read(PlannedRun run) => HasFolder ? Folder.Store.Read(run.Key) : inMemory.GetValueOrDefault(run.Key);

    private void KeepFailure(PlannedRun run, string? recorded, string reason)
    {
        lock (failedHere)
        {
            if (failedHere.IsEmpty)
            {
                Folder.Failed.WriteStandIn(this);
            }

            failedHere[run.Key] = reason;
        }

        Folder.Failed.Keep(run, recorded, reason);
    }

    private Attempts ReadAttempts() => new(Path.Combine(Folder.StorePath, "attempts.json"));

    private RunMetrics ExecuteObserved(PlannedRun run, Func<string, RunMetrics> execute)
    {
        var temporary = Directory.CreateTempSubdirectory("wpmec-");
        try
        {
            var listPath = Path.Combine(temporary.FullName, "inputs.json");
            var metrics = execute(listPath);
            var list = run
                .Point.Settings.Metrics.Prepend(run.Point.Settings.Scheduler)
                .Index()
                .Where(model => model.Item.Model.RunsCommand)
                .Select(model => Inputs.ReadReport(RunBuilder.InputListOf(listPath, model.Index)))
                .Aggregate((one, other) => one.With(other));

            // A command reads its scripts afresh for every run, so an edit in mid-sweep would mix two programs.
            var edited = scenario.Files.ChangedScript()?.Path
                ?? list.Inputs.FirstOrDefault(input =>
                    NamedFiles.IsScript(input.Path)
                    && InputLists.IsHash(input.State)
                    && scriptHashes.GetOrAdd(input.Path, input.State) != input.State
                )?.Path;
            if (edited is not null)
            {
                throw new RunFailedException($"{Paths.ForDisplay(edited)} changed while the sweep was running; run it again");
            }

            Inputs.Write(run.Key, list);
            return metrics;
        }
        finally
        {
            temporary.Delete(recursive: true);
        }
    }
}
