using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wpmec.Cli;

/// <summary>
/// The scenario format as a JSON Schema (draft 7, which editors support best). It serves completion; <c>wpmec validate</c> checks more.
/// </summary>
internal static class JsonSchema
{
    private const string NumberWithUnit = @"^\s*[-+−]?[0-9.]";

    public static string Of(ModelCatalog catalog)
    {
        var schema = Record(OptionTable.ScenarioKeys);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Wpmec.Sim scenario");
        schema["patternProperties"] = new JsonObject { ["^(x-|\\$schema$)"] = true };
        schema["definitions"] = new JsonObject(
            ModelKind.All.Select(kind => KeyValuePair.Create(kind.Key, (JsonNode?)Models(kind, [.. catalog.Of(kind)])))
        );
        return schema.ToJsonString(
                new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = Json.Readable.Encoder,
                }
            ) + "\n";
    }

    private static JsonObject Record(IEnumerable<OptionInfo> options) =>
        new()
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(options.Select(option => KeyValuePair.Create(option.Key, (JsonNode?)Property(option)))),
            ["additionalProperties"] = false,
        };

    private static JsonObject Models(ModelKind kind, List<ModelInfo> models)
    {
        JsonObject Names() => AnyOf([.. models.Select(model => new JsonObject { ["const"] = model.Name, ["description"] = model.Help })]);
        var cases = models.ConvertAll(model =>
        {
            var options = Record(model.Options.UnionBy(OptionInfo.Of(typeof(Dependencies)), option => option.Key));
            options["properties"]!["type"] = true;
            var isChosen = new JsonObject
            {
                ["properties"] = new JsonObject { ["type"] = new JsonObject { ["const"] = model.Name } },
                ["required"] = new JsonArray("type"),
            };
            return new JsonObject { ["if"] = isChosen, ["then"] = options };
        });

        // Without a type it is the default model, unless the file extends one with another; so any model's key may stand.
        var anyKey = models
            .OrderByDescending(model => model.Name == kind.DefaultModel)
            .SelectMany(model => model.Options)
            .UnionBy(OptionInfo.Of(typeof(Dependencies)), option => option.Key);
        cases.Add(
            new JsonObject
            {
                ["if"] = new JsonObject { ["required"] = new JsonArray("type") },
                ["else"] = Record(anyKey),
            }
        );
        return AnyOf(
            Names(),
            new JsonObject
            {
                ["type"] = "object",
                ["properties"] = new JsonObject { ["type"] = Names() },
                ["allOf"] = new JsonArray([.. cases]),
            }
        );
    }

    private static JsonObject Property(OptionInfo option)
    {
        var schema = option.IsNullable ? AnyOf(Value(option.Type, option), OfType("null")) : Value(option.Type, option);
        schema = option.TakesPositionFile ? AnyOf(schema, Record(OptionInfo.Of(typeof(PositionFile)))) : schema;
        var unit = Units.Symbol(option.Declared.Unit);
        schema["description"] = option.Declared.Help + (unit.Length > 0 ? $" Unit: {unit}." : "");
        if (option.Default is { } initial && ScalarReader.CanRead(option.Type))
        {
            schema["default"] = FreeForm.ToJson(Describer.ByPath.Describe(initial));
        }

        return schema;
    }

    private static JsonObject Value(Type type, OptionInfo option) =>
        type == typeof(ModelChoice)
            ? new JsonObject { ["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{option.Key}" }) }
        : type == typeof(Mapping) ? AnyOf(OfType("object"), new JsonObject { ["type"] = "array", ["items"] = OfType("object") })
        : type == typeof(JsonElement) ? []
        : type == typeof(RandomValue)
            ? AnyOf(
                Number(typeof(double), option.Declared),
                new JsonObject
                {
                    ["type"] = "object",
                    ["properties"] = new JsonObject(RandomValue.Laws.Select(law => KeyValuePair.Create(law, (JsonNode?)true))),
                    ["additionalProperties"] = false,
                }
            )
        : type == typeof(ExternalCommand) ? AnyOf(OfType("array"), OfType("object"))
        : type == typeof(string) || type == typeof(DataFile) ? AnyOf(OfType("string"), OfType("number"))
        : type == typeof(bool) ? OfType("boolean")
        : type == typeof(Position)
            ? new JsonObject
            {
                ["type"] = "array",
                ["items"] = Value(typeof(double), option),
                ["minItems"] = 2,
                ["maxItems"] = 2,
            }
        : type.IsEnum ? new JsonObject { ["enum"] = new JsonArray([.. OptionInfo.Words(type).Select(word => (JsonNode)word)]) }
        : OptionInfo.ItemType(type) is { } item
            ? AnyOf(Value(item, option), new JsonObject { ["type"] = "array", ["items"] = Value(item, option) })
        : OptionInfo.IsRecord(type) ? Record(OptionInfo.Of(type))
        : Number(type, option.Declared);

    private static JsonObject Number(Type type, OptionAttribute declared)
    {
        var number = OfType(type == typeof(double) ? "number" : "integer");
        foreach (
            var (keyword, limit) in new[]
            {
                ("minimum", declared.Min),
                ("exclusiveMinimum", declared.Above),
                ("maximum", declared.Max),
            }.Where(bound => double.IsFinite(bound.Item2))
        )
        {
            number[keyword] = limit;
        }

        return AnyOf(
            number,
            new JsonObject { ["type"] = "string", ["pattern"] = NumberWithUnit + (declared.MayBeUnlimited ? "|^unlimited$" : "") }
        );
    }

    private static JsonObject OfType(string type) => new() { ["type"] = type };

    private static JsonObject AnyOf(params JsonNode[] choices) => new() { ["anyOf"] = new JsonArray(choices) };
}
