namespace Wpmec.Reports;

/// <summary>Small pieces of sentences.</summary>
internal static class Words
{
    /// <summary>Breaks a text between words. A word that does not fit has a line of its own.</summary>
    public static List<string> Wrap(string text, Func<string, bool> fits)
    {
        var lines = new List<string>();
        foreach (var word in text.Split(' '))
        {
            if (lines.Count > 0 && fits($"{lines[^1]} {word}"))
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    /// <summary>A title as it stands within a sentence. WPT and V keep their capitals.</summary>
    public static string Lower(string title) =>
        title is [var first, >= 'a' and <= 'z', ..] ? char.ToLowerInvariant(first) + title[1..] : title;

    /// <summary>A text as it starts a sentence. A symbol such as x keeps its case.</summary>
    public static string Upper(string text) => text is [var first, _, ..] ? char.ToUpperInvariant(first) + text[1..] : text;

    /// <summary>"a, b and c", or the first few and how many more.</summary>
    public static string List(IReadOnlyList<string> items, int most = int.MaxValue) =>
        items.Count > most ? $"{string.Join(", ", items.Take(most))} and {items.Count - most} more"
        : items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}"
        : string.Concat(items);

    public static string Sentences(params IEnumerable<string?> sentences) => string.Join(' ', sentences.Where(one => one is [_, ..]));
}
