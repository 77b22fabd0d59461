using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Wpmec.Sim.Tests;

internal sealed record Outcome(int Code, string Output, string Error)
{
    public List<JsonElement> Runs => [.. JsonElement.Parse(Output).GetProperty("runs").EnumerateArray()];

    public List<string> Fingerprints => Runs.ConvertAll(run => run.GetProperty("fingerprint").GetString()!);

    public Outcome Succeeded() => Exited(0);

    /// <summary>Asserts the exit code, what was said, and that no stack trace of ours was shown.</summary>
    public Outcome Exited(int code, params string[] phrases)
    {
        Assert.That(Code, Is.EqualTo(code), Output + Error);
        Assert.That(Error, Does.Not.Contain("Unhandled exception").And.Not.Contain("   at Wpmec."));
        foreach (var phrase in phrases)
        {
            Assert.That(Error, Does.Contain(phrase));
        }

        return this;
    }
}

internal static class Shell
{
    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        string folder,
        IReadOnlyDictionary<string, string>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public static Outcome Run(
        string program,
        IEnumerable<string> arguments,
        string folder,
        IReadOnlyDictionary<string, string>? environment = null
    ) => Finish(Start(program, arguments, folder, environment));

    public static Outcome Finish(Process started, string input = "")
    {
        using var process = started;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(TimeSpan.FromMinutes(8)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{process.StartInfo.FileName} hangs.");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public static void WaitUntil(Func<bool> condition, string what)
    {
        for (var waiting = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            if (waiting.Elapsed > TimeSpan.FromMinutes(2))
            {
                Assert.Fail($"Gave up waiting until {what}.");
            }
        }
    }
}
