using System.Runtime.InteropServices;

namespace Wpmec.Sim.Boundary;

/// <summary>What a number stands for. A flag is 0 or 1, a word is its place in a list, and an index counts from 0.</summary>
internal enum DatumKind
{
    Number,
    Whole,
    Flag,
    Word,
    Device,
    Ap,
}

internal enum FieldForm
{
    /// <summary>One value, or as many as its shape holds.</summary>
    Array,

    /// <summary>Any number of values.</summary>
    List,

    /// <summary>Any number of records, each with the same columns.</summary>
    Records,

    /// <summary>A whole decision, or none.</summary>
    Decision,
}

/// <summary>One axis of an array.</summary>
internal sealed record Dimension(string Name, Func<Network, int> Length)
{
    public static readonly Dimension Device = new("device", network => network.Devices.Count);
    public static readonly Dimension Ap = new("ap", network => network.AccessPoints.Count);
    public static readonly Dimension Antenna = new("antenna", network => network.MostAntennas);

    /// <summary>The real and the imaginary part. As the first axis, it makes an array complex.</summary>
    public static readonly Dimension Part = new("part", _ => 2);
}

/// <summary>The runs in which a field can hold anything. In the others, binary frames and recordings leave it out.</summary>
internal sealed record Presence(string When, Func<Network, bool> Holds)
{
    public static readonly Presence Always = new("always", _ => true);
    public static readonly Presence WithAmbient = new("with ambient energy", network => network.HasAmbient);
    public static readonly Presence WithRestarts = new("with a restart level", network =>
        Array.Exists(network.DeviceArray, device => device.RestartJoules is not null)
    );
    public static readonly Presence WithSamples = new("with samples on demand", network =>
        Array.Exists(network.DeviceArray, device => device.SamplesOnDemand)
    );
    public static readonly Presence WithBackhaul = new("with a backhaul", network => network.HasBackhaul);
    public static readonly Presence WithVectors = new("with several antennas or a surface", network => network.HasVectors);
    public static readonly Presence WithTasks = new("with tasks", network => network.HasTasks);
}

/// <summary>A named value: a field, or a column of a field's records.</summary>
internal class Datum(string name, string unit, string meaning)
{
    public string Name { get; } = name;

    public string Unit => unit;

    public string Meaning => meaning;

    public DatumKind Kind { get; init; }

    /// <summary>An index may have some too, such as "cloud". They stand for −2, −3 and so on.</summary>
    public string[] Words { get; init; } = [];

    /// <summary>Whether it may be left out. It is then NaN here, and null in JSON.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it may be below 0.</summary>
    public bool IsSigned { get; init; }

    /// <summary>Whether JSON's null stands for infinity.</summary>
    public bool MayBeUnlimited { get; init; }

    /// <summary>Its column in <c>devices.csv</c> or <c>decisions.csv</c>.</summary>
    public string RecordedAs { get; init; } = name;

    public bool IsIndex => Kind is DatumKind.Device or DatumKind.Ap;

    /// <summary>What it holds until it is set.</summary>
    public double Blank
    {
        get => IsOptional ? double.NaN : field;
        init;
    }

    /// <summary>The word that a value stands for, or null.</summary>
    public string? WordOf(double value) =>
        (IsIndex ? -2 - value : value) is >= 0 and var place && place < Words.Length ? Words[(int)place] : null;

    /// <summary>The value that stands for a word, or null.</summary>
    public double? ValueOf(string word) => Array.IndexOf(Words, word) is >= 0 and var place ? (IsIndex ? -2 - place : place) : null;
}

/// <summary>
/// A field of a network, a slot or a decision, as a run of numbers. An array's first index varies fastest.
/// It is read and written through <see cref="Storage"/>, or <see cref="Get"/> and <see cref="Set"/>. With none of them, its owner keeps it.
/// </summary>
internal sealed class Field<TOwner>(string name, string unit, string meaning) : Datum(name, unit, meaning)
    where TOwner : IFieldOwner
{
    public FieldForm Form { get; init; }

    public Dimension[] Shape { get; init; } = [];

    /// <summary>For a channel's own field, the member of a slot or a decision that holds it. Its name then begins with that and a dot.</summary>
    public string? Group { get; init; }

    /// <summary>What the channel has said of such a field.</summary>
    public ChannelField? Declared { get; init; }

    /// <summary>Its name within its group.</summary>
    public string Key => Group is null ? Name : Name[(Group.Length + 1)..];

    public bool IsComplex => Shape is [var first, ..] && first == Dimension.Part;

    /// <summary>Those of a record, with the optional ones last.</summary>
    public Datum[] Columns { get; init; } = [];

    public Presence Presence { get; init; } = Presence.Always;

    /// <summary>Whether its records come in the order of their first column, a device, so that a client can give each device its own.</summary>
    public bool IsByDevice { get; init; }

    /// <summary>What a row of <c>decisions.csv</c> calls it.</summary>
    public string Action { get; init; } = name;

    /// <summary>Whether a slot of a trace may have this action twice for the same device and access point.</summary>
    public bool MayRepeat { get; init; }

    public Func<TOwner, Span<double>>? Storage { get; init; }

    /// <summary>Appends all its numbers.</summary>
    public Action<TOwner, List<double>>? Get { get; init; }

    /// <summary>The same for a field that needs the network.</summary>
    public Action<TOwner, Network, List<double>>? GetIn { get; init; }

    /// <summary>Takes a single value, or one more item of a list.</summary>
    public Action<TOwner, ReadOnlySpan<double>>? Set { get; init; }

    public Func<TOwner, Decision?>? Nested { get; init; }

    /// <summary>What one item of a list consists of.</summary>
    public Datum[] Item => field ??= Form == FieldForm.Records ? Columns : [this];

    public bool IsPerDevice => Shape is [var only] && only == Dimension.Device;

    /// <summary>Whether it follows from other fields, and so cannot be set.</summary>
    public bool IsDerived => Nested is not null || (Get is not null && Set is null);

    /// <summary>The number of values in an array.</summary>
    public int Length(Network network)
    {
        var length = 1;
        foreach (var dimension in Shape)
        {
            length *= dimension.Length(network);
        }

        return length;
    }

    /// <summary>An array's values, to read or to fill in.</summary>
    public Span<double> In(TOwner owner, Network network)
    {
        if (Storage is not null)
        {
            return Storage(owner)[..Length(network)];
        }

        var kept = owner.Kept[this];
        for (var missing = Length(network) - kept.Count; missing > 0; missing--)
        {
            kept.Add(Blank);
        }

        return CollectionsMarshal.AsSpan(kept);
    }

    public void AppendTo(List<double> numbers, TOwner owner, Network network)
    {
        if (Get is not null)
        {
            Get(owner, numbers);
        }
        else if (GetIn is not null)
        {
            GetIn(owner, network, numbers);
        }
        else
        {
            numbers.AddRange(Form == FieldForm.Array ? In(owner, network) : CollectionsMarshal.AsSpan(owner.Kept[this]));
        }
    }

    /// <summary>Sets an array from a place on, or adds one item to a list.</summary>
    public void Put(TOwner owner, Network network, ReadOnlySpan<double> values, int at = 0)
    {
        if (Set is not null)
        {
            Set(owner, values);
        }
        else if (Form == FieldForm.Array)
        {
            values.CopyTo(In(owner, network)[at..]);
        }
        else
        {
            owner.Kept[this].AddRange(values);
        }
    }
}
