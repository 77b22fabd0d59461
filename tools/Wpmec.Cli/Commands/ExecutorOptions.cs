namespace Wpmec.Cli;

/// <summary>The options of <c>run</c> that choose where the runs happen.</summary>
internal sealed class ExecutorOptions(Option<int?> runsPerTask)
{
    private readonly Option<string> executor = new Option<string>("--executor")
    {
        Description = "Chooses whether the runs are done on this machine or as a Slurm job array.",
    }.AcceptOnlyFromAmong("local", "slurm");
    private readonly Option<string> shard = new("--shard")
    {
        Description =
            "Splits the runs into N parts and does only part I. Count from 1 to N, or from 0 to N-1. The last part to finish writes the tables.",
        HelpName = "I/N",
    };
    private readonly Option<string> partition = new("--partition") { Description = "Slurm: the partition.", HelpName = "NAME" };
    private readonly Option<string> time = new("--time") { Description = "Slurm: the time limit of each task.", HelpName = "LIMIT" };
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "Slurm: another option for sbatch, as in --sbatch=--mem=2G. You can give it several times.",
        HelpName = "OPTION",
    };
    private readonly Option<int?> concurrentTasks = new("--concurrent-tasks")
    {
        Description = "Slurm: the most tasks of the job that run at a time.",
        HelpName = "N",
    };
    private readonly Option<bool> noWait = new("--no-wait")
    {
        Description = "Slurm: returns after submitting. The same command collects the results later.",
    };

    public IEnumerable<Option> All => [executor, shard, .. SlurmOnly];

    private IEnumerable<Option> SlurmOnly => [partition, time, sbatch, runsPerTask, concurrentTasks, noWait];

    public IExecutor Create(ParseResult parsed, int jobs)
    {
        var isSlurm = parsed.GetValue(executor) == "slurm";
        if ((isSlurm ? [shard] : SlurmOnly).FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } misplaced)
        {
            throw new InputException($"{misplaced.Name} {(isSlurm ? "cannot be combined with" : "needs")} --executor slurm");
        }

        if (!isSlurm)
        {
            return new LocalExecutor(jobs, parsed.GetValue(shard) is { } text ? ReadShard(text) : null);
        }

        if (parsed.GetValue(concurrentTasks) is < 1 and var tooFew)
        {
            throw new InputException($"{concurrentTasks.Name} must be at least 1, not {tooFew}");
        }

        SlurmCommands.RequireSbatch();
        var named = new[] { partition, time }
            .Where(option => parsed.GetValue(option) is not null)
            .Select(option => $"{option.Name}={parsed.GetValue(option)}");
        var submitter = new Sbatch([.. named, .. parsed.GetValue(sbatch) ?? []], parsed.GetValue(concurrentTasks), Terminal.Tell);
        return new SlurmExecutor(ThisProgram(), submitter, Terminal.Tell)
        {
            RunsPerTask = parsed.GetValue(runsPerTask),
            Waits = !parsed.GetValue(noWait),
        };
    }

    private static (int Index, int Count) ReadShard(string text) =>
        text.Split('/') is [var left, var right]
        && int.TryParse(left, out var index)
        && int.TryParse(right, out var count)
        && count >= 1
        && index >= 0
        && index <= count
            ? (index, count)
            : throw new InputException($"--shard takes I/N with I from 1 to N, such as 2/8, not {Errors.Quote(text)}");

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(Program).Assembly.Location]
            : [Environment.ProcessPath!];
}
