namespace Wpmec.Sim;

/// <summary>
/// Makes a property of an options record a scenario key. Its initial value is the default; <c>required</c> means that there is none.
/// The type is double, int, long, bool, string, an enum, <see cref="DataFile"/>, <see cref="ExternalCommand"/>, <see cref="RandomValue"/>,
/// another options record, a free-form <see cref="System.Text.Json.JsonElement"/>, or an <see cref="IReadOnlyList{T}"/> of these. A nullable type may be left unset.
/// </summary>
/// <param name="key">The key in scenarios, in snake_case by convention.</param>
/// <param name="help">One line that says what it means.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class OptionAttribute(string key, string help) : Attribute
{
    /// <summary>The key in scenarios.</summary>
    public string Key { get; } = key;

    /// <summary>One line that says what it means.</summary>
    public string Help { get; } = help;

    /// <summary>The unit in which the property receives its value.</summary>
    public Unit Unit { get; init; }

    /// <summary>The lowest value allowed.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>A limit that the value must exceed.</summary>
    public double Above { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value allowed.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <c>unlimited</c> is allowed, which arrives as infinity.</summary>
    public bool MayBeUnlimited { get; init; }
}
