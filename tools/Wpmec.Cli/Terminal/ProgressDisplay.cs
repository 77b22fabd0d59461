using System.Diagnostics;

namespace Wpmec.Cli;

/// <summary>Shows work that lasts: as a bar in a terminal, and as a line now and then in a pipe or a log.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 24;

    private readonly ManualResetEventSlim finished = new();
    private readonly Thread thread;

    // The Python package asks for the bar through a pipe, to draw its own.
    private readonly bool isTerminal =
        Environment.GetEnvironmentVariable("WPMEC_PROGRESS") == "1"
        || (!Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public ProgressDisplay(StudyProgress progress)
    {
        Progress = progress;
        thread = new Thread(Show) { IsBackground = true };
        thread.Start();
    }

    public StudyProgress Progress { get; }

    public void Dispose()
    {
        finished.Set();
        thread.Join();
        finished.Dispose();
    }

    private static string Duration(double seconds) =>
        seconds < 100 ? $"{seconds:F0} s"
        : seconds < 6000 ? $"{seconds / 60:F0} min"
        : $"{seconds / 3600:F1} h";

    private void Show()
    {
        var (stage, inStage, sinceLine, shownLength) = (Progress.Stage, Stopwatch.StartNew(), Stopwatch.StartNew(), 0);
        while (!finished.Wait(shownLength > 0 ? 200 : 500))
        {
            if (Progress.Stage != stage && stage > 0)
            {
                inStage.Restart();
            }

            (stage, var share) = (Progress.Stage, Progress.Share);
            var left = share > 0 ? $", about {Duration(inStage.Elapsed.TotalSeconds * (1 - share) / share)} left" : "";
            var line = $"{100 * share:F0}%, {Progress.ItemsDone} of {Progress.ItemsTotal} {Progress.Items}{left}";
            if (stage > 0 && isTerminal)
            {
                line = $"[{new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '-')}] {line}";
                Console.Error.Write($"\r{line.PadRight(shownLength)}\r");
                shownLength = line.Length;
            }
            else if (stage > 0 && sinceLine.Elapsed.TotalSeconds > Math.Clamp(inStage.Elapsed.TotalSeconds / 5, 5, 300))
            {
                Terminal.Tell(line);
                sinceLine.Restart();
            }
        }

        Console.Error.Write(shownLength > 0 ? $"{new string(' ', shownLength)}\r" : "");
    }
}
