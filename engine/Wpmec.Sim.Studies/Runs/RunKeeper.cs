using System.Collections.Concurrent;

namespace Wpmec.Sim.Studies;

/// <summary>A run has failed, and no other can be done. The folder keeps the tables that it had.</summary>
internal sealed class StudyStoppedException(PlannedRun run, string reason) : IOException(reason)
{
    /// <summary>The key in an exception's data by which a model says so, as when the Python code that it stands for has raised.</summary>
    public const string Mark = "StopsStudy";

    public PlannedRun Run => run;
}

/// <summary>Does single runs of a study, and keeps what each leaves: its result, its recordings and inputs, or its failure.</summary>
internal sealed class RunKeeper(Study study)
{
    private readonly ConcurrentDictionary<string, string> scriptHashes = new();
    private readonly ConcurrentDictionary<string, RunMetrics> inMemory = new();
    private readonly ConcurrentDictionary<string, string> failedHere = new();

    /// <summary>Why runs have failed in this process, by their keys.</summary>
    public IReadOnlyDictionary<string, string> FailedHere => failedHere;

    public RunMetrics? Read(PlannedRun run) => study.HasFolder ? study.Folder.Store.Read(run.Key) : inMemory.GetValueOrDefault(run.Key);

    /// <exception cref="RunFailedException">A model broke a rule or threw.</exception>
    /// <exception cref="IOException">The result cannot be stored, or the failure stops the study.</exception>
    public void RunAndStore(PlannedRun run, Action<long>? progress, CancellationToken cancellation)
    {
        var stamp = study.Recording.Stamp(run.Key);
        if (!study.HasFolder)
        {
            inMemory[run.Key] = run.Execute(recorder: null, progress, cancellation);
        }
        else if (study.Recording.IsEmpty)
        {
            StoreOrKeep(partial: null);
        }
        else
        {
            study.Folder.Recordings.Add(stamp, StoreOrKeep);
        }

        void StoreOrKeep(string? partial)
        {
            try
            {
                Store(partial is null ? null : setup => new Recorder(partial, stamp, study.Recording, setup));
            }
            catch (RunFailedException failure)
            {
                KeepFailure(run, partial, failure.Message);
                if (failure.InnerException?.Data.Contains(StudyStoppedException.Mark) == true)
                {
                    throw new StudyStoppedException(run, failure.Message);
                }

                throw;
            }
        }

        void Store(Func<RunSetup, Recorder>? recorder)
        {
            var metrics = run.Point.Settings.Commands.Any()
                ? ExecuteObserved(run, listPath => run.Execute(recorder, progress, cancellation, listPath))
                : run.Execute(recorder, progress, cancellation);
            study.Folder.Store.Write(run.Key, metrics);
        }
    }

    private void KeepFailure(PlannedRun run, string? recorded, string reason)
    {
        lock (failedHere)
        {
            if (failedHere.IsEmpty)
            {
                study.Folder.Failed.WriteStandIn(study);
            }

            failedHere[run.Key] = reason;
        }

        study.Folder.Failed.Keep(run, recorded, reason);
    }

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
                .Select(model => study.Inputs.ReadReport(RunBuilder.InputListOf(listPath, model.Index)))
                .Aggregate((one, other) => one.With(other));

            // A command reads its scripts afresh for every run, so an edit in mid-sweep would mix two programs.
            var edited = study.Scenario.Files.ChangedScript()?.Path
                ?? list.Inputs.FirstOrDefault(input =>
                    NamedFiles.IsScript(input.Path)
                    && InputLists.IsHash(input.State)
                    && scriptHashes.GetOrAdd(input.Path, input.State) != input.State
                )?.Path;
            if (edited is not null)
            {
                throw new RunFailedException($"{Paths.ForDisplay(edited)} changed while the sweep was running; run it again");
            }

            study.Inputs.Write(run.Key, list);
            return metrics;
        }
        finally
        {
            temporary.Delete(recursive: true);
        }
    }
}
