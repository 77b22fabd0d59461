namespace Wpmec.Sim.Studies;

/// <summary>
/// One job array: a folder under slurm/ with the scenario, the script, each task's runs, the logs, and a file per failed run.
/// </summary>
internal sealed class SlurmBatch(string path)
{
    private string ScenarioFile => Path.Combine(path, "scenario.yaml");

    /// <summary>A line per task, with the stamps of its runs.</summary>
    private string TasksFile => Path.Combine(path, "tasks.txt");

    private string JobFile => Path.Combine(path, "job-id");

    /// <summary>The script's name and the clusters asked for. It stands from before sbatch is called until the outcome is known.</summary>
    private string UnconfirmedFile => Path.Combine(path, "unconfirmed");

    /// <summary>Null while the batch is unconfirmed.</summary>
    public SlurmJob? Job => field ??= File.Exists(JobFile) ? SlurmJob.Parse(File.ReadAllText(JobFile)) : null;

    /// <summary>Its name is unique, so that the job can be found in the queue without its id.</summary>
    public string Script => Path.Combine(path, File.ReadLines(UnconfirmedFile).First());

    public string LogPattern => Path.Combine(path.Replace("%", "%%"), "task-%a.log");

    public static string RootIn(ResultFolder folder) => folder.PathOf("slurm");

    /// <summary>The batches that have a job, or may have one.</summary>
    public static IEnumerable<SlurmBatch> In(ResultFolder folder) =>
        Directory.Exists(RootIn(folder))
            ? Directory
                .GetDirectories(RootIn(folder))
                .Select(batch => new SlurmBatch(batch))
                .Where(batch => batch.Job is not null || File.Exists(batch.UnconfirmedFile))
            : [];

    /// <summary>Writes an unconfirmed batch. The caller holds the folder's lock.</summary>
    /// <param name="study">The study.</param>
    /// <param name="tasks">Each task's runs.</param>
    /// <param name="program">The words that start this program on a node.</param>
    /// <param name="clusters">Where it will be submitted.</param>
    public static SlurmBatch Write(Study study, IReadOnlyList<PlannedRun[]> tasks, IEnumerable<string> program, string clusters)
    {
        var path = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => Path.Combine(RootIn(study.Folder), $"{number}"))
            .First(candidate => !Directory.Exists(candidate));
        var batch = new SlurmBatch(Directory.CreateDirectory(path).FullName);
        File.WriteAllText(batch.ScenarioFile, study.Scenario.EffectiveYaml);
        File.WriteAllLines(batch.TasksFile, tasks.Select(runs => string.Join(' ', runs.Select(run => study.Recording.Stamp(run.Key)))));
        var script = $"job-{Guid.NewGuid():N}.sh";
        File.WriteAllText(
            Path.Combine(path, script),
            $"#!/bin/sh\nexec {string.Join(' ', program.Concat(["slurm-task", path]).Select(Quote))} \"$SLURM_ARRAY_TASK_ID\" \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
        );
        Paths.WriteTextAtomically(batch.UnconfirmedFile, file => file.Write($"{script}\n{clusters}\n"));
        return batch;
    }

    public void Confirm(SlurmJob job)
    {
        Paths.WriteTextAtomically(JobFile, file => file.Write(job.Parsable));
        File.Delete(UnconfirmedFile);
    }

    /// <summary>Confirms the batch if Slurm knows its job. False if Slurm does not answer.</summary>
    public bool TryLookUp()
    {
        var hasAnswered = SlurmCommands.TryFind(Path.GetFileName(Script), File.ReadLines(UnconfirmedFile).Last(), out var job);
        if (job is not null)
        {
            Confirm(job);
        }

        return hasAnswered;
    }

    /// <summary>Gives up an unconfirmed batch. Should its job turn up after all, it finds nothing to do.</summary>
    public void Withdraw()
    {
        File.Delete(UnconfirmedFile);
        File.Delete(TasksFile);
    }

    /// <summary>Does one task, on a node. Returns the reasons of the runs that failed.</summary>
    public List<string> RunTask(int task, int jobs, CancellationToken cancellation)
    {
        if (!File.Exists(TasksFile))
        {
            throw new InputException("this job was given up, because sbatch did not confirm it");
        }

        var study = new Study(
            ScenarioLoader.Load(ScenarioFile, new LoadOptions()),
            ResultFolder.Claim(Path.GetFullPath(Path.Combine(path, "..", "..")))
        );
        var stamps = File.ReadLines(TasksFile).ElementAt(task).Split(' ').ToHashSet();
        var runs = study.Runs.DistinctBy(run => run.Key).Where(run => stamps.Contains(study.Recording.Stamp(run.Key))).ToList();
        if (runs.Count < stamps.Count)
        {
            throw new InputException("a plugin, a trace or wpmec itself has changed since this job was submitted; submit it again");
        }

        var failures = new LocalExecutor(jobs).Execute(study, runs, new StudyProgress(), cancellation);
        foreach (var (key, reason) in failures)
        {
            Paths.WriteTextAtomically(FailureFile(key), file => file.Write(reason));
        }

        return [.. failures.Values];
    }

    public IEnumerable<(int Task, string Stamp)> Stamps() =>
        File.ReadLines(TasksFile).SelectMany((line, task) => line.Split(' ').Select(stamp => (task, stamp)));

    public string LogOf(int task) => Paths.ForDisplay(Path.Combine(path, $"task-{task}.log"));

    public string FailureFile(string key) => Path.Combine(path, key + ".failed");

    private static string Quote(string word) => $"'{word.Replace("'", "'\\''")}'";
}
