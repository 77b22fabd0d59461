namespace Wpmec.Sim.Kernel;

/// <summary>A run stopped because a model broke a rule or threw.</summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause)
{
    public static RunFailedException Broke(string model, long slot, FormattableString rule) =>
        new($"{model}, slot {slot}: {FormattableString.Invariant(rule)}");

    /// <summary>A failure that has only passed through this model, as a channel's does through a scheduler that observes it, keeps its blame.</summary>
    public static RunFailedException Threw(string model, long slot, Exception cause) =>
        cause as RunFailedException ?? new(Describe($"{model}, slot {slot}", cause), cause);

    /// <summary>A plugin's exception with the plugin's own frames, which say where to look; the engine's do not.</summary>
    public static string Describe(string where, Exception cause)
    {
        if (cause is InputException)
        {
            return $"{where}: {cause.Message}";
        }

        var frames = (cause.StackTrace ?? "")
            .Split('\n')
            .Select(frame => frame.TrimEnd())
            .TakeWhile(frame =>
                !frame.Contains("Wpmec.Sim.Kernel.", StringComparison.Ordinal) && !frame.Contains("Invoke", StringComparison.Ordinal)
            );
        var text = string.Join('\n', frames.Take(8).Prepend($"{where}: threw {cause.GetType().Name}: {cause.Message}"));
        var lacksLine = cause is IndexOutOfRangeException && !text.Contains(":line ", StringComparison.Ordinal);
        return lacksLine ? $"{text}\nIndexes count from 0. For a .cs file, wpmec check gives the line." : text;
    }

    /// <summary>Whether an exception from a plugin is its failure, and not the user's wish to stop.</summary>
    public static bool IsFailure(Exception exception) =>
        exception is not OperationCanceledException { CancellationToken.IsCancellationRequested: true };
}
