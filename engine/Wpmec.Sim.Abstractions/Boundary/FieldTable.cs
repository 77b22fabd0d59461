namespace Wpmec.Sim.Boundary;

/// <summary>
/// Every field that crosses the boundary of a run. The codecs, recordings, replay and the docs' tables all loop over it.
/// A run has its own in <see cref="Sim.Network.Fields"/>, which a model may extend before the first slot.
/// </summary>
internal sealed record FieldTable(Field<Network>[] Network, Field<Slot>[] Observed, Field<Decision>[] Decided)
{
    public static FieldTable Standard { get; } = new(NetworkFields.All, ObservedFields.All, DecidedFields.All);

    public FieldTable With(Field<Slot> observed) => this with { Observed = Extended(Observed, observed) };

    public FieldTable With(Field<Decision> decided) => this with { Decided = Extended(Decided, decided) };

    /// <summary>Says which fields of a channel's own a group has.</summary>
    public string Listed(string group) =>
        Observed
            .Where(one => one.Group == group)
            .Select(one => one.Key)
            .Concat(Decided.Where(one => one.Group == group).Select(one => one.Key))
            .ToList()
            is [_, ..] keys
            ? $"it has {string.Join(", ", keys)}"
            : "it has none";

    private static T[] Extended<T>(T[] fields, T added)
        where T : Datum =>
        Array.Exists(fields, known => known.Name == added.Name)
            ? throw new ArgumentException($"There is already a field '{added.Name}'.", nameof(added))
            : [.. fields, added];
}

internal interface IFieldOwner
{
    KeptFields Kept { get; }
}

/// <summary>The numbers of those fields that have no member of their own.</summary>
internal sealed class KeptFields
{
    private readonly Dictionary<Datum, List<double>> numbers = [];

    public List<double> this[Datum datum] => numbers.TryGetValue(datum, out var kept) ? kept : numbers[datum] = [];

    public KeptFields Copy()
    {
        var copy = new KeptFields();
        foreach (var (datum, kept) in numbers)
        {
            copy[datum].AddRange(kept);
        }

        return copy;
    }

    public void Clear()
    {
        foreach (var kept in numbers.Values)
        {
            kept.Clear();
        }
    }
}
