using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wpmec.Sim.Scenarios;

/// <summary>Options without a declared shape, as JSON. A plain number or truth value keeps its kind; all else is text.</summary>
internal static class FreeForm
{
    public static JsonElement Read(Node node) => JsonElement.Parse(ToJson(node)?.ToJsonString() ?? "null");

    public static Node Describe(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => new Mapping(
                Node.Nowhere,
                [.. json.EnumerateObject().Select(member => new Entry(member.Name, Node.Nowhere, Describe(member.Value)))]
            ),
            JsonValueKind.Array => new Sequence(Node.Nowhere, [.. json.EnumerateArray().Select(Describe)]),
            JsonValueKind.String => Describer.Text(json.GetString()!),
            JsonValueKind.Undefined => new Scalar(Node.Nowhere, "null"),
            _ => new Scalar(Node.Nowhere, json.GetRawText()),
        };

    public static JsonNode? ToJson(Node node) =>
        node switch
        {
            Mapping mapping => new JsonObject(mapping.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))),
            Sequence sequence => new JsonArray([.. sequence.Items.Select(ToJson)]),
            { IsNull: true } => null,
            Scalar { IsQuoted: false } plain when bool.TryParse(plain.Text, out var flag) => flag,
            Scalar { IsQuoted: false } plain
                when Quantity.TryRead(plain.Text) is { UnitText: "" } quantity && double.IsFinite(quantity.Number) => quantity.Number,
            _ => ((Scalar)node).Text,
        };
}
