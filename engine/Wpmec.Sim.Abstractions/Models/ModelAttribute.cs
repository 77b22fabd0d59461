namespace Wpmec.Sim;

/// <summary>
/// Names a public class as a scheduler, channel, arrival model, harvester, ambient source or metric. Its one public constructor may take
/// an options record (see <see cref="OptionAttribute"/>) and, except for a harvester, a <see cref="RunContext"/>.
/// Validation calls the constructor too, so it should be quick and start nothing.
/// </summary>
/// <param name="name">What scenarios write after <c>type:</c>.</param>
/// <param name="help">One line that says what the model does.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ModelAttribute(string name, string help) : Attribute
{
    /// <summary>What scenarios write after <c>type:</c>.</summary>
    public string Name { get; } = name;

    /// <summary>One line that says what the model does.</summary>
    public string Help { get; } = help;
}
