namespace Wpmec.Cli;

/// <summary>What the batch script calls on a node.</summary>
internal sealed class SlurmTaskCommand : Command
{
    public SlurmTaskCommand(Terminal terminal)
        : base("slurm-task")
    {
        var (batch, task, jobs) = (new Argument<string>("BATCH"), new Argument<int>("TASK"), new Argument<int>("JOBS"));
        Hidden = true;
        Add(batch);
        Add(task);
        Add(jobs);
        SetAction(parsed =>
        {
            var failures = new SlurmBatch(parsed.GetRequiredValue(batch)).RunTask(
                parsed.GetValue(task),
                parsed.GetValue(jobs),
                terminal.Interrupt
            );
            failures.ForEach(Terminal.Tell);
            return failures.Count == 0 ? ExitCode.Done : ExitCode.RunFailed;
        });
    }
}
