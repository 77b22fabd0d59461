using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>Writes fields as the members of a JSON object.</summary>
internal static class JsonWriting
{
    /// <param name="json">Is inside the object.</param>
    /// <param name="fields">Those to write, in their order.</param>
    /// <param name="owner">Holds their values.</param>
    /// <param name="network">Gives the lengths of arrays.</param>
    /// <param name="hasColumn">Chooses among the columns of records; by default, all are written.</param>
    public static void WriteFields<T>(
        this Utf8JsonWriter json,
        IEnumerable<Field<T>> fields,
        T owner,
        Network network,
        Func<Datum, bool>? hasColumn = null
    )
        where T : IFieldOwner
    {
        var numbers = new List<double>();
        string? group = null;
        foreach (var field in fields.Where(one => !one.IsComplex || one.Presence.Holds(network)))
        {
            EnterGroup(json, ref group, field.Group);
            json.WritePropertyName(field.Key);
            if (field.Nested is { } nested)
            {
                WriteDecision(json, nested(owner), network);
                continue;
            }

            numbers.Clear();
            field.AppendTo(numbers, owner, network);
            if (field.Group is not null && field.IsOptional && numbers.TrueForAll(double.IsNaN))
            {
                json.WriteNullValue();
            }
            else if (field.Form == FieldForm.Array)
            {
                WriteArray(json, field, CollectionsMarshal.AsSpan(numbers), 1, field.Shape, network);
            }
            else
            {
                WriteList(json, field, CollectionsMarshal.AsSpan(numbers), hasColumn);
            }
        }

        EnterGroup(json, ref group, null);
    }

    /// <summary>The fields of a group follow each other, and are the members of one object.</summary>
    private static void EnterGroup(Utf8JsonWriter json, ref string? group, string? next)
    {
        if (group != next && group is not null)
        {
            json.WriteEndObject();
        }

        if (group != next && next is not null)
        {
            json.WriteStartObject(next);
        }

        group = next;
    }

    private static void WriteDecision(Utf8JsonWriter json, Decision? decision, Network network)
    {
        if (decision is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        json.WriteFields(network.Fields.Decided, decision, network);
        json.WriteEndObject();
    }

    private static void WriteArray<T>(
        Utf8JsonWriter json,
        Field<T> field,
        ReadOnlySpan<double> values,
        int stride,
        ReadOnlySpan<Dimension> shape,
        Network network
    )
        where T : IFieldOwner
    {
        if (shape.IsEmpty)
        {
            WriteValue(json, field, values[0], flagsAreNumbers: field.Shape.Length > 0);
            return;
        }

        json.WriteStartArray();
        for (int k = 0, length = shape[0].Length(network); k < length; k++)
        {
            WriteArray(json, field, values[(k * stride)..], stride * length, shape[1..], network);
        }

        json.WriteEndArray();
    }

    private static void WriteList<T>(Utf8JsonWriter json, Field<T> field, ReadOnlySpan<double> values, Func<Datum, bool>? hasColumn)
        where T : IFieldOwner
    {
        json.WriteStartArray();
        for (; !values.IsEmpty; values = values[field.Item.Length..])
        {
            if (field.Form == FieldForm.List)
            {
                WriteValue(json, field, values[0]);
                continue;
            }

            json.WriteStartObject();
            for (var k = 0; k < field.Columns.Length; k++)
            {
                if (hasColumn?.Invoke(field.Columns[k]) != false)
                {
                    json.WritePropertyName(field.Columns[k].Name);
                    WriteValue(json, field.Columns[k], values[k]);
                }
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteValue(Utf8JsonWriter json, Datum datum, double value, bool flagsAreNumbers = false)
    {
        if (!double.IsFinite(value))
        {
            json.WriteNullValue();
        }
        else if (datum.WordOf(value) is { } word)
        {
            json.WriteStringValue(word);
        }
        else if (datum.Kind == DatumKind.Flag && !flagsAreNumbers)
        {
            json.WriteBooleanValue(value != 0);
        }
        else
        {
            json.WriteNumberValue(value);
        }
    }
}
