using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wpmec.Sim.Input;

/// <summary>Options without a declared shape, as JSON. A plain number or truth value keeps its kind; all else is text.</summary>
internal static class FreeForm
{
    /// <exception cref="FormatException">With a message for the user.</exception>
    public static JsonElement Read(Node node)
    {
        RefuseTraps(node);
        return JsonElement.Parse(ToJson(node)?.ToJsonString() ?? "null");
    }

    public static Node Describe(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => new Mapping(
                Node.Nowhere,
                [.. json.EnumerateObject().Select(member => new Entry(member.Name, Node.Nowhere, Describe(member.Value)))]
            ),
            JsonValueKind.Array => new Sequence(Node.Nowhere, [.. json.EnumerateArray().Select(Describe)]),
            JsonValueKind.String => new Scalar(Node.Nowhere, json.GetString()!, isQuoted: true),
            JsonValueKind.Undefined => new Scalar(Node.Nowhere, "null"),
            _ => new Scalar(Node.Nowhere, json.GetRawText().Replace("1e999", ".inf")),
        };

    public static JsonNode? ToJson(Node node) =>
        node switch
        {
            Mapping mapping => new JsonObject(mapping.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))),
            Sequence sequence => new JsonArray([.. sequence.Items.Select(ToJson)]),
            { IsNull: true } => null,
            Scalar { IsQuoted: false } plain when bool.TryParse(plain.Text, out var flag) => flag,
            Scalar { IsQuoted: false } plain when NumberAsJson(plain.Text) is { } number => JsonNode.Parse(number),
            _ => ((Scalar)node).Text,
        };

    /// <summary>Whether plain text is YAML's .inf, -.inf or .nan.</summary>
    public static bool IsNotFinite(string text) => text.ToLowerInvariant() is ".inf" or "+.inf" or "-.inf" or ".nan";

    /// <summary>Digits alone stay an exact integer, and any other number stays a float. JSON has no infinity, but 1e999 is read as one.</summary>
    private static string? NumberAsJson(string text)
    {
        if (IsNotFinite(text))
        {
            return text[0] == '-' ? "-1e999" : "1e999";
        }

        if (Quantity.TryRead(text) is not { UnitText: "" } quantity)
        {
            return null;
        }

        if (!text.AsSpan().ContainsAny(".eE"))
        {
            return BigInteger.Parse(quantity.Digits, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
        }

        var shortest = Quantity.Format(quantity.Number);
        return !double.IsFinite(quantity.Number) ? null
            : shortest.AsSpan().ContainsAny(".e") ? shortest
            : shortest + ".0";
    }

    /// <summary>The program that gets these knows neither our units nor our indifference to letter case.</summary>
    private static void RefuseTraps(Node node)
    {
        if (
            node is Scalar { IsQuoted: false } plain
            && Quantity.TryRead(plain.Text) is { UnitText: not "" } quantity
            && Units.IsKnown(quantity.UnitText)
            && !Units.MayBeText(quantity.UnitText)
        )
        {
            throw new FormatException(
                $"{Errors.Quote(plain.Text)} has a unit, which is not converted here; give a plain number, or put text in quotes"
            );
        }

        if (node is Scalar { IsQuoted: false } special && special.Text.Is(".nan"))
        {
            throw new FormatException("JSON cannot carry .nan; give null, or put text in quotes");
        }

        if ((node as Mapping)?.Entries.FirstOrDefault(entry => entry.ReplacedSpelling is not null) is { } respelt)
        {
            throw new FormatException(
                $"{Errors.Quote(respelt.Key)} would replace {Errors.Quote(respelt.ReplacedSpelling!)}; spell them alike, or rename one"
            );
        }

        foreach (var child in (node as Sequence)?.Items ?? (node as Mapping)?.Entries.Select(entry => entry.Value) ?? [])
        {
            RefuseTraps(child);
        }
    }
}
