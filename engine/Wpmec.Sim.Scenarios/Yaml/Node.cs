namespace Wpmec.Sim.Scenarios;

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

    public Entry Replacing(Entry old) => this with { ReplacedSpelling = old.Key == Key ? old.ReplacedSpelling : old.Key };
}

/// <summary>Keys are unique, whatever their letter case.</summary>
internal sealed class Mapping(Place place, IReadOnlyList<Entry> entries) : Node(place)
{
    public IReadOnlyList<Entry> Entries { get; } = entries;

    public Node? this[string key] => Entries.FirstOrDefault(entry => entry.Key.Is(key))?.Value;

    /// <summary>A copy with the entry added, or in the place of the one with its key.</summary>
    public Mapping With(Entry entry) =>
        new(
            Place,
            this[entry.Key] is null ? [.. Entries, entry] : [.. Entries.Select(old => old.Key.Is(entry.Key) ? entry.Replacing(old) : old)]
        );

    public Mapping With(string key, Node value) => With(new Entry(key, value.Place, value));

    public Mapping Without(string key) => Where(entry => !entry.Key.Is(key));

    public Mapping Where(Func<Entry, bool> keep) => new(Place, [.. Entries.Where(keep)]);
}
