using System.Globalization;
using System.Text.Json;

namespace Wpmec.Sim.Input;

/// <summary>A column that a table must have.</summary>
/// <param name="Name">Its name, or its number from 1.</param>
/// <param name="Key">The option that names it; null if that is <c>columns</c>.</param>
internal sealed record Wanted(string Name, string? Key = null)
{
    /// <summary>Other names that will do.</summary>
    public string[] Others { get; init; } = [];

    /// <summary>Whether a row may lack it and still be of use.</summary>
    public bool MayBeMissing { get; init; }

    /// <summary>Whether its cells may be any text.</summary>
    public bool HoldsNames => Key is "device_column" or "ap_column" or "columns.device" or "columns.ap" || Name is "device" or "ap";

    public int Number => NumberOf(Name);

    public static implicit operator Wanted(string name) => new(name);

    /// <summary>The number that a name stands for, or -1.</summary>
    public static int NumberOf(string name) =>
        int.TryParse(name.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    /// <summary>Names match whatever their letter case, their Unicode form, and what stands between their words.</summary>
    public static string Normalise(string name) =>
        Unicode.Decomposed(name).Trim().Trim('\'').Replace(' ', '_').Replace('-', '_').ToLowerInvariant();

    /// <summary>The option <c>columns</c>, by normalised name.</summary>
    public static Dictionary<string, string> Aliases(TableOptions options) =>
        options.Columns is not { } given ? []
        : given.ValueKind == JsonValueKind.Object
        && given.EnumerateObject().All(column => column.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            ? given
                .EnumerateObject()
                .DistinctBy(column => Normalise(column.Name))
                .ToDictionary(column => Normalise(column.Name), column => column.Value.ToString())
        : throw new InputException("columns needs a name or a number for each column, as in {slot: 1, device: node}")
        {
            Option = "columns",
        };

    public bool IsAmong(string[] names) => names.Contains(Normalise(Name)) || Others.Any(names.Contains);
}
