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

    /// <summary>The option that sends a command to other clusters, if any are named.</summary>
    public static string[] On(string clusters) => clusters.Length > 0 ? [$"--clusters={clusters}"] : [];

    /// <summary>The most tasks that all of these clusters allow in one array.</summary>
    public static int ArrayLimit(string clusters) =>
        clusters
            .Split(',')
            .SelectMany(cluster => ArraySettings().Matches(Call("scontrol", [.. On(cluster), "show", "config"]).Output))
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .Where(limit => limit > 0)
            .DefaultIfEmpty(DefaultArrayLimit)
            .Min();

    /// <summary>This user's queued and running array tasks as "JOB TASK", or null if Slurm does not answer.</summary>
    public static HashSet<string>? LiveTasks(string cluster) => Queue(cluster, "--array", "--format=%F %K")?.ToHashSet();

    /// <summary>Looks for the job, live or lately ended, of the script with this unique name. False if Slurm does not answer.</summary>
    public static bool TryFind(string scriptName, string clusters, out SlurmJob? job)
    {
        var lines = Queue(clusters, "--states=all", "--Format=ArrayJobID:20,Cluster:100,Command:4096");
        job = lines
            ?.Where(line => line.EndsWith(scriptName, StringComparison.Ordinal))
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(fields => new SlurmJob(fields[0], clusters.Length > 0 ? fields[1] : ""))
            .FirstOrDefault();
        return lines is not null;
    }

    /// <summary>Runs a program, and passes each line of its error stream to <paramref name="hear"/> as it comes.</summary>
    public static (int Code, string Output, string Error) Call(
        string program,
        string[] arguments,
        Action<string>? hear = null,
        CancellationToken cancellation = default
    )
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var name in start.Environment.Keys.Where(name => Misleads(program, name)).ToList())
        {
            start.Environment.Remove(name);
        }

        try
        {
            using var process = Process.Start(start)!;
            using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
            var (output, error) = (process.StandardOutput.ReadToEndAsync(CancellationToken.None), new List<string>());
            while (process.StandardError.ReadLine() is { } line)
            {
                error.Add(line);
                hear?.Invoke(line);
            }

            process.WaitForExit();
            return (process.ExitCode, output.Result, string.Join('\n', error).Trim());
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"--executor slurm needs {program}, which is not on the PATH; "
                    + "run this on a cluster's login node, or use --shard I/N with another batch system"
            );
        }
    }

    /// <summary>A user's defaults may choose how a job runs, but must not filter or redirect a query, or make sbatch block.</summary>
    private static bool Misleads(string program, string variable) =>
        program == "sbatch"
            ? variable == "SBATCH_WAIT"
            : variable == "SLURM_CLUSTERS" || variable.StartsWith(program + "_", StringComparison.OrdinalIgnoreCase);

    private static string[]? Queue(string clusters, params string[] options) =>
        Call("squeue", [.. On(clusters), "--me", "--all", "--noheader", .. options]) is (0, var output, _)
            ? output.Split('\n', StringSplitOptions.TrimEntries)
            : null;

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex ArraySettings();
}
