using System.Globalization;
using System.Text.Json;

namespace Wpmec.Sim.Input;

/// <summary>One column of <c>where</c>. A number matches however it is written, and a text as names do.</summary>
internal sealed class RowFilter
{
    private const int MostShown = 12;

    private readonly HashSet<string> texts = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<(double Rounded, decimal Exact)> numbers = [];
    private readonly List<string> seen = [];
    private readonly string name;
    private string? last;
    private bool didLastMatch;

    private RowFilter(JsonProperty condition, Table table)
    {
        (name, Column) = (condition.Name, table.Column(condition.Name));
        if (Column < 0)
        {
            throw table.NoColumn(name, "where");
        }

        foreach (
            var value in condition.Value.ValueKind == JsonValueKind.Array
                ? [.. condition.Value.EnumerateArray()]
                : new[] { condition.Value }
        )
        {
            if ((value.ValueKind == JsonValueKind.Number || value.ToString() is [.., '%']) && NumberOf(value.ToString()) is { } number)
            {
                numbers.Add(number);
            }
            else
            {
                texts.Add(
                    value.ValueKind is JsonValueKind.Object or JsonValueKind.Array
                        ? throw Malformed()
                        : Unicode.Decomposed(value.ToString())
                );
            }
        }
    }

    public int Column { get; }

    /// <summary>What the column holds, for a refusal.</summary>
    public string Found => $"{name} has {Spelling.List(seen.Select(Errors.Quote), MostShown)}";

    public static RowFilter[] Of(TableOptions options, Table table) =>
        options.Where is not { } where ? []
        : where.ValueKind == JsonValueKind.Object ? [.. where.EnumerateObject().Select(condition => new RowFilter(condition, table))]
        : throw Malformed();

    public bool Matches(ReadOnlySpan<char> cell)
    {
        if (last is null || !cell.SequenceEqual(last))
        {
            last = cell.ToString();
            didLastMatch = texts.Contains(Unicode.Decomposed(last)) || (NumberOf(last) is { } number && numbers.Contains(number));
            if (seen.Count <= MostShown && !seen.Contains(last))
            {
                seen.Add(last);
            }
        }

        return didLastMatch;
    }

    /// <summary>Long ids differ only beyond a double's digits, so whole numbers are compared exactly.</summary>
    private static (double, decimal)? NumberOf(string text)
    {
        if (text is [.. var digits, '%'])
        {
            return Quantity.FromPercent(digits) is { } share ? (share, 0) : null;
        }

        var plain = text.Replace(',', '.').Replace('−', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var rounded)
            ? (
                rounded + 0.0,
                Math.Abs(rounded) > 1e15 && decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact)
                    ? exact
                    : 0
            )
            : null;
    }

    private static InputException Malformed() =>
        new("where needs columns, each with a value or a list of values, as in {frequency: 915, node: [a, b]}") { Option = "where" };
}
