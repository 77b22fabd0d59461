namespace Wpmec.Sim.Input;

internal static class Spelling
{
    /// <summary>Keys and names ignore letter case, in the same way in every locale.</summary>
    public static bool Is(this string text, string other) => text.Equals(other, StringComparison.OrdinalIgnoreCase);

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The first items, for a message.</summary>
    public static string List(IEnumerable<string> items, int most = 20) =>
        string.Join(", ", items.Take(most + 1).Select((item, k) => k < most ? item : "…"));

    /// <summary>The end of an error about an unknown name: the nearest known one, or else all of them.</summary>
    public static string Suggest(string unknown, IEnumerable<string> known)
    {
        var names = known.ToList();
        var typed = unknown[..Math.Min(unknown.Length, 60)].ToLowerInvariant();
        var nearest = names.MinBy(name => Distance(typed, name.ToLowerInvariant()));
        if (nearest is null || Distance(typed, nearest.ToLowerInvariant()) > Math.Min(typed.Length - 1, Math.Max(2, typed.Length / 3)))
        {
            nearest = names.Where(name => typed.Length > 2 && name.Contains(typed, StringComparison.OrdinalIgnoreCase)).ToList()
                is [var only]
                ? only
                : null;
        }

        return nearest is not null ? $"did you mean '{nearest}'?"
            : names.Count > 0 ? $"the choices are {string.Join(", ", names)}"
            : "there are none to choose from";
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours between two words.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
