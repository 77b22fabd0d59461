using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>Reads fields from JSON. It checks their form; the kernel checks the physics.</summary>
internal static class JsonReading
{
    public static void ReadDecision(
        JsonElement message,
        Decision decision,
        Network network,
        IReadOnlyList<(string Name, double[] Values)> published,
        bool isStrict = false
    )
    {
        foreach (var member in message.EnumerateObject())
        {
            // A series may have the name of a field that is newer than its program. Only release 1's fields come before it.
            var field = Array.Find(network.Fields.Decided, decided => member.NameEquals(decided.Name));
            if (
                field?.Name is not ("cpu_hz" or "wpt" or "uploads")
                && published.FirstOrDefault(one => member.NameEquals(one.Name)) is ({ } name, var values)
            )
            {
                ReadArray(member.Value, new Datum(name, "", ""), values, 1, [Dimension.Device], network);
            }
            else if (field is not null)
            {
                Parts(member.Value, field, network, isStrict).ForEach(part => field.Put(decision, network, part));
            }
            else if (member.NameEquals(ChannelFields.ControlGroup))
            {
                ReadControls(member.Value, decision, network);
            }
            else if (member.NameEquals("published"))
            {
                OwnNumbers.ReadPublished(member.Value, decision);
            }
            else if (!member.NameEquals("type") || Incoming.Text(message, "type") != "decision")
            {
                var names = Protocol1.Decided.Union(network.Fields.Decided).Select(decided => decided.Name);
                throw new ProtocolException(
                    $"sent {Excerpt(member)}; a decision has {string.Join(", ", names)}, published and the series that it has declared"
                );
            }
        }
    }

    /// <summary>The numbers of an array, or those of each item of a list. Protocol 1 is not strict: it passes over unknown keys in a record.</summary>
    public static List<double[]> Parts<T>(JsonElement value, Field<T> field, Network network, bool isStrict)
        where T : IFieldOwner
    {
        if (field.Form != FieldForm.Array)
        {
            return Items(value).ConvertAll(item => field.Form == FieldForm.List ? [Value(item, field, "")] : Record(item, field, isStrict));
        }

        if (field.IsOptional && Items(value).Count == 0)
        {
            return [];
        }

        var values = new double[field.Length(network)];
        ReadArray(value, field, values, 1, field.Shape, network);
        return [values];
    }

    /// <summary>MATLAB writes a list of one as the item alone, and nothing as an empty list.</summary>
    public static List<JsonElement> Items(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => [.. value.EnumerateArray()],
            JsonValueKind.Null or JsonValueKind.Undefined => [],
            _ => [value],
        };

    public static double Member(JsonElement owner, Datum column)
    {
        var value = owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(column.Name, out var given) ? given : default;
        return AsNumber(value, column)
            ?? throw new ProtocolException(
                column.Words.Length > 0
                    ? $"sent {Excerpt(owner)}, whose '{column.Name}' must be {Expected(column)}"
                    : $"sent {Excerpt(owner)}, which needs a number '{column.Name}'"
            );
    }

    public static string Excerpt(JsonElement value) => Wire.Excerpt(JsonMarshal.GetRawUtf8Value(value));

    public static string Excerpt(JsonProperty member) => Wire.Excerpt(System.Text.Encoding.UTF8.GetBytes(member.ToString()));

    private static void ReadControls(JsonElement controls, Decision decision, Network network)
    {
        if (controls.ValueKind != JsonValueKind.Object && Items(controls).Count > 0)
        {
            throw new ProtocolException($"sent {Excerpt(controls)} as controls; they must be an object with a member for each");
        }

        foreach (var member in controls.ValueKind == JsonValueKind.Object ? controls.EnumerateObject().ToList() : [])
        {
            var field = Array.Find(network.Fields.Decided, one => one.Group is not null && member.NameEquals(one.Key))
                ?? throw new ProtocolException(
                    $"sent {Excerpt(member)}, which is no control of the channel; {network.Fields.Listed(ChannelFields.ControlGroup)}"
                );
            Parts(member.Value, field, network, isStrict: true).ForEach(values => decision.SetControl(field.Key, values));
        }
    }

    private static double[] Record<T>(JsonElement item, Field<T> field, bool isStrict)
        where T : IFieldOwner
    {
        if (isStrict && item.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in item.EnumerateObject())
            {
                if (!Array.Exists(field.Columns, column => member.NameEquals(column.Name)))
                {
                    var names = string.Join(", ", field.Columns.Select(column => column.Name));
                    throw new ProtocolException($"sent {Excerpt(member)} in {field.Name}; each has only {names}");
                }
            }
        }

        return Array.ConvertAll(field.Columns, column => Member(item, column));
    }

    private static void ReadArray(
        JsonElement value,
        Datum datum,
        Span<double> values,
        int stride,
        ReadOnlySpan<Dimension> shape,
        Network network
    )
    {
        var (items, length) = (Items(value), shape.IsEmpty ? 1 : shape[0].Length(network));
        if (items.Count != length)
        {
            var expected = shape.IsEmpty ? "it takes one" : $"there are {length} {shape[0].Name}s";
            throw new ProtocolException($"sent {items.Count} values in {datum.Name}; {expected}");
        }

        for (var k = 0; k < length; k++)
        {
            if (shape.Length > 1)
            {
                ReadArray(items[k], datum, values[(k * stride)..], stride * length, shape[1..], network);
            }
            else
            {
                values[k * stride] = AsNumber(items[k], datum) ?? Value(items[k], datum, shape.IsEmpty ? "" : $" for {shape[0].Name} {k}");
            }
        }
    }

    private static double Value(JsonElement value, Datum datum, string place) =>
        AsNumber(value, datum)
        ?? throw new ProtocolException($"sent {Excerpt(value)} in {datum.Name}{place}; it must be {Expected(datum)}");

    private static string Expected(Datum datum) =>
        datum.Kind switch
        {
            DatumKind.Word => $"one of {string.Join(", ", datum.Words)}",
            DatumKind.Device => "a device's index",
            DatumKind.Ap when datum.Words.Length > 0 => $"an access point's index, or {string.Join(", ", datum.Words)}",
            _ => "a number",
        };

    private static double? AsNumber(JsonElement value, Datum datum) =>
        (value.ValueKind, datum.Kind) switch
        {
            (JsonValueKind.Number, not DatumKind.Word) when value.TryGetDouble(out var number) && datum.WordOf(number) is null =>
                Incoming.Checked(datum, number),
            (JsonValueKind.True or JsonValueKind.False, DatumKind.Flag) => value.GetBoolean() ? 1 : 0,
            (JsonValueKind.String, _) => datum.ValueOf(value.GetRawText()[1..^1]),
            _ => datum.IsOptional && Items(value).Count == 0 ? double.NaN : null,
        };
}
