namespace Wpmec.Sim.Scenarios;

/// <summary>A dotted key such as <c>devices.1.count</c>, in which a number picks a group.</summary>
internal sealed class KeyPath(string text, Place place)
{
    public Place Place { get; } = place;

    public string[] Parts { get; } = text.Replace('[', '.').Replace("]", "").Split('.', StringSplitOptions.TrimEntries);

    /// <summary>Whether it is the <c>type</c> of a model.</summary>
    public bool IsType => Parts is [.., var model, var last] && last.Is("type") && ModelKind.ForKey(model) is not null;

    /// <summary>What a value given for it can change: a model's type reaches all of the model.</summary>
    public string[] Reach => IsType ? Parts[..^1] : Parts;

    /// <summary>Its parts up to the model that it is in; none if it is in no model.</summary>
    public string[] Model => Parts[..(Array.FindIndex(Parts, part => ModelKind.ForKey(part) is not null) + 1)];

    public static bool IsIndex(string part) => part.Length is > 0 and < 9 && part.All(char.IsAsciiDigit);

    /// <summary>Whether one list of parts starts with, or is, the other.</summary>
    public static bool IsWithin(string[] inner, string[] outer) =>
        inner.Length >= outer.Length && outer.Zip(inner).All(pair => pair.First.Is(pair.Second));

    /// <summary>The node at some parts, or else the nearest one above it. A key of a list of groups is that of the first.</summary>
    public static (Node Node, bool IsExact) Find(Node root, IEnumerable<string> parts)
    {
        foreach (var part in parts)
        {
            var next = root switch
            {
                Sequence list when IsIndex(part) => list.Items.ElementAtOrDefault(Index(part)),
                Sequence { Items: [Mapping first, ..] } => first[part],
                Mapping mapping => part == "0" ? mapping : mapping[part],
                _ => null,
            };
            if (next is null)
            {
                return (root, false);
            }

            root = next;
        }

        return (root, true);
    }

    public static int Index(string part) => int.Parse(part, System.Globalization.CultureInfo.InvariantCulture);

    public override string ToString() => string.Join('.', Parts);
}
