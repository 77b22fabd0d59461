namespace Wpmec.Sim.Input;

/// <summary>An immutable YAML value that knows where it was written. Nodes compare by identity.</summary>
internal abstract class Node(Place place)
{
    public static readonly Place Nowhere = new("", "");

    public Place Place { get; } = place;

    public bool IsNull => this is Scalar { IsQuoted: false } scalar && (scalar.Text == "~" || scalar.Text.Is("null"));
}

internal sealed class Scalar(Place place, string text, bool isQuoted = false) : Node(place)
{
    public string Text { get; } = text;

    public bool IsQuoted { get; } = isQuoted;
}

internal sealed class Sequence(Place place, IReadOnlyList<Node> items) : Node(place)
{
    public IReadOnlyList<Node> Items { get; } = items;
}

/// <param name="Key">The key as written.</param>
/// <param name="Place">Where the key stands.</param>
/// <param name="Value">Its value.</param>
internal sealed record Entry(string Key, Place Place, Node Value)
{
    /// <summary>The key of an entry that this one overrode, if its letter case was different.</summary>
    public string? ReplacedSpelling { get; init; }

    /// <summary>Whether it was written beside a key that differs only in letter case, which only a free-form option allows.</summary>
    public bool HasTwin { get; init; }

    public string Duplicating(Entry first) => $"duplicate key {Errors.Quote(Key)}, first given at line {first.Place.Line}; keep one";

    public Entry Replacing(Entry old) =>
        this with
        {
            HasTwin = HasTwin || old.HasTwin,
            ReplacedSpelling = old.Key == Key ? old.ReplacedSpelling : old.Key,
        };
}

/// <summary>A key is found whatever its letter case, but its exact spelling comes first.</summary>
internal sealed class Mapping(Place place, IReadOnlyList<Entry> entries) : Node(place)
{
    public IReadOnlyList<Entry> Entries { get; } = entries;

    public Node? this[string key] => Find(key)?.Value;

    /// <summary>A copy with the entry added, or in the place of the one with its key.</summary>
    public Mapping With(Entry entry) =>
        Find(entry.Key) is { } old && (old.Key == entry.Key || !entry.HasTwin)
            ? new(Place, [.. Entries.Select(other => ReferenceEquals(other, old) ? entry.Replacing(old) : other)])
            : new(Place, [.. Entries, entry]);

    public Mapping With(string key, Node value) => With(new Entry(key, value.Place, value));

    public Mapping Without(string key) => Where(entry => !entry.Key.Is(key));

    public Mapping Where(Func<Entry, bool> keep) => new(Place, [.. Entries.Where(keep)]);

    private Entry? Find(string key) =>
        Entries.FirstOrDefault(entry => entry.Key.Is(key)) is var first && first is { HasTwin: true }
            ? Entries.FirstOrDefault(entry => entry.Key == key) ?? first
            : first;
}
