using System.Text.RegularExpressions;

namespace Wpmec.Sim.Studies;

/// <summary>Hands a batch to sbatch, and works out whether it was queued.</summary>
/// <param name="options">The user's options for sbatch.</param>
/// <param name="concurrentTasks">The most tasks of an array that may run at a time.</param>
/// <param name="tell">Receives notes for the user.</param>
internal sealed partial class Sbatch(IReadOnlyList<string> options, int? concurrentTasks, Action<string> tell)
{
    // A shell's code, and .NET's, for a process that a signal ended is above this.
    private const int Signalled = 128;

    /// <summary>The clusters that sbatch will choose among, separated by commas. Empty for the local one.</summary>
    public string Clusters =>
        ClustersOption().Matches(string.Join('\n', options)).LastOrDefault()?.Groups[1].Value
        ?? Environment.GetEnvironmentVariable("SLURM_CLUSTERS")
        ?? Environment.GetEnvironmentVariable("SBATCH_CLUSTERS")
        ?? "";

    /// <summary>Confirms the batch, or throws. It is left unconfirmed if its job may yet turn up.</summary>
    public void Submit(SlurmBatch batch, IReadOnlyList<PlannedRun[]> tasks, CancellationToken cancellation)
    {
        if (options.Any(ArrayOption().IsMatch))
        {
            tell("warning: wpmec sets sbatch's --array itself; use --runs-per-task and --concurrent-tasks");
        }

        var hint =
            $"Slurm counts each of the {tasks.Count} tasks as a job. "
            + (tasks.Count > 1 ? $"Make fewer with --runs-per-task above {tasks[0].Length}, or wait" : "Wait")
            + " until other jobs have ended.";
        var array = $"--array=0-{tasks.Count - 1}{(concurrentTasks is { } most ? $"%{most}" : "")}";
        var (code, output, error) = SlurmCommands.Call(
            "sbatch",
            ["--job-name=wpmec", $"--output={batch.LogPattern}", .. options, "--parsable", array, batch.Script],
            line =>
            {
                // sbatch says this once, and then tries for two minutes.
                if (line.Contains("retrying", StringComparison.Ordinal))
                {
                    tell(JobLimit().IsMatch(line) ? $"{line}\n{hint}" : line);
                }
            },
            cancellation
        );

        // Whatever the exit code, which with --wait is the job's own.
        if (output.Split('\n').Select(SlurmJob.Parse).LastOrDefault(job => job is not null) is { } printed)
        {
            batch.Confirm(printed);
            return;
        }

        cancellation.ThrowIfCancellationRequested();
        var isAnswerLost = code > Signalled || LostAnswer().IsMatch(error);
        if (code != 0 && !isAnswerLost)
        {
            batch.Withdraw();
            throw new InputException($"sbatch refused the job: {error}{(JobLimit().IsMatch(error) ? $"\n{hint}" : "")}");
        }

        // No id is printed after a time-out or with --quiet, where there may be a job, or with --test-only, where there is none.
        var hasAnswered = batch.TryLookUp();
        if (batch.Job is not null)
        {
            return;
        }

        if (isAnswerLost || !hasAnswered)
        {
            throw new InputException(
                $"sbatch gave no job id, but may have queued the job. Run the same command again: it looks for the job before it submits another.\n{error}".Trim()
            );
        }

        batch.Withdraw();
        throw new InputException($"sbatch queued no job, as it does with --test-only.\n{error}".Trim());
    }

    [GeneratedRegex(@"^(?:--clusters?[=\n]|-M\n?)(.+)$", RegexOptions.Multiline)]
    private static partial Regex ClustersOption();

    [GeneratedRegex("^(--array|-a)")]
    private static partial Regex ArrayOption();

    // MaxJobCount, in the words of old and new releases; then MaxSubmitJobs and GrpSubmitJobs, of an association or a QOS.
    [GeneratedRegex("temporarily unable to accept job|job queue full|MaxJobCount|SubmitJob")]
    private static partial Regex JobLimit();

    // The errors of slurm_errno.c that can come after the request was sent.
    [GeneratedRegex(@"timed out|Zero Bytes|(send|receive|shutdown) failure|Unexpected message|Connection reset", RegexOptions.IgnoreCase)]
    private static partial Regex LostAnswer();
}
