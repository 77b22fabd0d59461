namespace Wpmec.Sim;

/// <summary>The user's input is wrong. It is shown as its message, without a stack trace, and the exit code is 2.</summary>
public sealed class InputException : Exception
{
    /// <summary>Thrown from a model's constructor, it is reported at the model's place in the scenario.</summary>
    /// <param name="message">What is wrong, and what would be right.</param>
    public InputException(string message)
        : base(message) { }

    /// <summary>The key of the option at fault, so that the error points at it.</summary>
    public string? Option { get; init; }

    /// <summary>Whether the message already starts with its place.</summary>
    internal bool IsLocated { get; init; }
}
