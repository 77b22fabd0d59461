namespace Wpmec.Sim.Studies;

/// <summary>
/// One submitted job array: a folder under slurm/ with the scenario, the script, each task's runs, the logs, and a file per failed run.
/// </summary>
internal sealed class SlurmBatch(string path)
{
    private string ScenarioFile => Path.Combine(path, "scenario.yaml");

    /// <summary>A line per task, with the stamps of its runs.</summary>
    private string TasksFile => Path.Combine(path, "tasks.txt");

    private string JobFile => Path.Combine(path, "job-id");

    public string JobId => field ??= File.ReadAllText(JobFile);

    public static IEnumerable<SlurmBatch> In(ResultFolder folder) =>
        Directory.Exists(folder.PathOf("slurm"))
            ? Directory
                .GetDirectories(folder.PathOf("slurm"))
                .Select(batch => new SlurmBatch(batch))
                .Where(batch => File.Exists(batch.JobFile))
            : [];

    /// <param name="study">The study.</param>
    /// <param name="tasks">Each task's runs.</param>
    /// <param name="program">The words that start this program on a node.</param>
    /// <param name="options">Options for sbatch.</param>
    public static SlurmBatch Submit(
        Study study,
        IReadOnlyList<PlannedRun[]> tasks,
        IEnumerable<string> program,
        IEnumerable<string> options
    )
    {
        var path = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => study.Folder.PathOf("slurm", $"{number}"))
            .First(candidate => !Directory.Exists(candidate));
        var batch = new SlurmBatch(Directory.CreateDirectory(path).FullName);
        File.WriteAllText(batch.ScenarioFile, study.Scenario.EffectiveYaml);
        File.WriteAllLines(batch.TasksFile, tasks.Select(runs => string.Join(' ', runs.Select(run => study.Recording.Stamp(run.Key)))));
        var script = Path.Combine(path, "job.sh");
        File.WriteAllText(
            script,
            $"#!/bin/sh\nexec {string.Join(' ', program.Concat(["slurm-task", path]).Select(Quote))} \"$SLURM_ARRAY_TASK_ID\" \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
        );
        var jobId = SlurmCommands.Submit(script, tasks.Count, options);
        Paths.WriteTextAtomically(batch.JobFile, file => file.Write(jobId));
        return batch;
    }

    /// <summary>Does one task, on a node. Returns the reasons of the runs that failed.</summary>
    public List<string> RunTask(int task, int jobs, CancellationToken cancellation)
    {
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
