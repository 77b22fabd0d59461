using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The table of fields as a client that asked for it is told, and which of them its binary frames hold.</summary>
internal sealed class FieldLayout
{
    /// <param name="networks">Those of the runs that share the frames.</param>
    /// <param name="omitted">The observed fields that the client does not want in binary frames.</param>
    public FieldLayout(IReadOnlyList<Network> networks, params string[] omitted)
        : this(networks, networks[0].Fields.Observed, omitted) { }

    private FieldLayout(IReadOnlyList<Network> networks, Field<Slot>[] observed, string[] omitted)
    {
        (Network, Observed) = (networks[0], observed);
        if (omitted.Except(Observed.Select(one => one.Name)).FirstOrDefault() is { } unknown)
        {
            throw new ProtocolException($"asked to omit '{unknown}', which is no field of a slot");
        }

        Slots = new(Observed.Where(one => networks.Any(one.Presence.Holds) && !omitted.Contains(one.Name)), this);
        Decisions = new(Network.Fields.Decided.Where(one => networks.Any(one.Presence.Holds)), this);
    }

    public Network Network { get; }

    public Field<Slot>[] Observed { get; }

    public bool IsForMetric { get; private init; }

    public Frames<Slot> Slots { get; }

    public Frames<Decision> Decisions { get; }

    /// <summary>A metric also sees what happened in the slot.</summary>
    public static FieldLayout ForMetric(Network network) =>
        new([network], [.. network.Fields.Observed, .. OutcomeFields.All], []) { IsForMetric = true };

    public static string Word<T>(T value)
        where T : Enum => value.ToString().ToLowerInvariant();

    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteStartObject("layout");
        Write(json, "network", Network.Fields.Network, _ => true);
        Write(json, "observed", Observed, Slots.Holds);
        Write(json, "decided", Network.Fields.Decided, Decisions.Holds);
        json.WriteEndObject();
    }

    private static void Describe(Utf8JsonWriter json, Datum datum)
    {
        json.WriteString("name", datum.Name);
        json.WriteString("unit", datum.Unit);
        json.WriteString("meaning", datum.Meaning);
        json.WriteString("kind", Word(datum.Kind));
        WriteIf(json, "optional", datum.IsOptional);
        WriteIf(json, "unlimited", datum.MayBeUnlimited);
        if (datum.Blank > 0)
        {
            json.WriteNumber("blank", datum.Blank);
        }

        if (datum.Words.Length > 0)
        {
            json.WriteStartArray("words");
            Array.ForEach(datum.Words, json.WriteStringValue);
            json.WriteEndArray();
        }
    }

    private static void Describe(Utf8JsonWriter json, ChannelField declared)
    {
        json.WriteStartArray("axes");
        Array.ForEach(declared.Shape, axis => json.WriteStringValue(axis.Axis));
        json.WriteEndArray();
        json.WriteNumber("min", declared.Min);
        json.WriteNumber("max", declared.Max);
        if (declared.Levels > 1)
        {
            json.WriteNumber("levels", declared.Levels);
        }

        if (declared.Moves is { } moved)
        {
            json.WriteString("moves", moved);
        }
    }

    private static void WriteIf(Utf8JsonWriter json, string name, bool holds)
    {
        if (holds)
        {
            json.WriteBoolean(name, true);
        }
    }

    private void Write<T>(Utf8JsonWriter json, string role, Field<T>[] fields, Func<Field<T>, bool> isPresent)
        where T : IFieldOwner
    {
        json.WriteStartArray(role);
        foreach (var field in fields)
        {
            json.WriteStartObject();
            Describe(json, field);
            json.WriteString("form", Word(field.Form));
            WriteIf(json, "absent", !isPresent(field));
            if (field.Presence != Presence.Always)
            {
                json.WriteString("present", field.Presence.When);
            }

            WriteIf(json, "derived", role == "observed" && field.IsDerived);
            if (field.Group is { } group)
            {
                json.WriteString("group", group);
                Describe(json, field.Declared!);
            }

            WriteIf(json, "complex", field.IsComplex);
            WriteIf(json, "by_device", field.IsByDevice);
            if (field.Form == FieldForm.Array)
            {
                json.WriteStartArray("shape");
                Array.ForEach(field.Shape, dimension => json.WriteNumberValue(dimension.Length(Network)));
                json.WriteEndArray();
            }
            else if (field.Form == FieldForm.Records)
            {
                json.WriteStartArray("columns");
                foreach (var column in field.Columns)
                {
                    json.WriteStartObject();
                    Describe(json, column);
                    json.WriteEndObject();
                }

                json.WriteEndArray();
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
