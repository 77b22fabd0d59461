using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Studies;

/// <summary>Slurm's command-line programs. Arguments go to them as a list, never through a shell.</summary>
internal static partial class SlurmCommands
{
    private const int DefaultArrayLimit = 1001;

    /// <exception cref="InputException">This machine cannot submit jobs.</exception>
    public static void RequireSbatch() => Call("sbatch", ["--version"]);

    /// <summary>The most tasks that the cluster allows in one array.</summary>
    public static int ArrayLimit() =>
        ArraySettings()
            .Matches(Call("scontrol", ["show", "config"]).Output)
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .Where(limit => limit > 0)
            .DefaultIfEmpty(DefaultArrayLimit)
            .Min();

    /// <summary>Returns the job's id.</summary>
    public static string Submit(string script, int tasks, IEnumerable<string> options)
    {
        var logs = Path.Combine(Path.GetDirectoryName(script)!.Replace("%", "%%"), "task-%a.log");
        var (code, output, error) = Call(
            "sbatch",
            ["--job-name=wpmec", $"--output={logs}", .. options, "--parsable", $"--array=0-{tasks - 1}", script]
        );
        return code == 0
            ? output.Trim().Split('\n')[^1].Split(';')[0]
            : throw new InputException($"sbatch refused the job: {error.Trim()}");
    }

    /// <summary>This user's queued and running array tasks as "JOB TASK", or null if Slurm does not answer.</summary>
    public static HashSet<string>? LiveTasks() =>
        Call("squeue", ["--me", "--all", "--noheader", "--array", "--format=%F %K"]) is (0, var output, _)
            ? [.. output.Split('\n', StringSplitOptions.TrimEntries)]
            : null;

    private static (int Code, string Output, string Error) Call(string program, string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"--executor slurm needs {program}, which is not on the PATH; "
                    + "run this on a cluster's login node, or use --shard I/N with another batch system"
            );
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex ArraySettings();
}
