using System.Text;

namespace Wpmec.Sim.Input;

/// <summary>
/// Makes é the same whether or not its accent is a character of its own, as macOS writes it.
/// The program runs without ICU, where <see cref="string.Normalize()"/> does nothing.
/// </summary>
internal static class Unicode
{
    private static readonly Lazy<(Dictionary<char, (char Base, char Mark)> Parts, Dictionary<char, int> Classes)> Tables = new(Load);

    /// <summary>Normalisation form D, for the marks that occur in composed letters.</summary>
    public static string Decomposed(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var letters = new StringBuilder();
        foreach (var letter in text)
        {
            Append(letters, letter);
        }

        return letters.ToString();
    }

    private static void Append(StringBuilder letters, char letter)
    {
        var (parts, classes) = Tables.Value;
        if (letter - '\uAC00' is >= 0 and < 11_172 and var syllable)
        {
            // A Hangul syllable is one of 19 initials, one of 21 vowels, and none or one of 27 finals.
            letters.Append((char)(0x1100 + syllable / 588)).Append((char)(0x1161 + syllable / 28 % 21));
            letters.Append((char)(0x11A7 + syllable % 28), syllable % 28 > 0 ? 1 : 0);
        }
        else if (parts.TryGetValue(letter, out var whole))
        {
            Append(letters, whole.Base);
            if (whole.Mark != 0)
            {
                Append(letters, whole.Mark);
            }
        }
        else
        {
            // Marks stand in the order of their classes. No real letter has many, so the search is kept short.
            var (place, rank) = (letters.Length, classes.GetValueOrDefault(letter));
            while (rank > 0 && place > Math.Max(0, letters.Length - 8) && classes.GetValueOrDefault(letters[place - 1]) > rank)
            {
                place--;
            }

            letters.Insert(place, letter);
        }
    }

    private static (Dictionary<char, (char, char)>, Dictionary<char, int>) Load()
    {
        var (parts, classes) = (new Dictionary<char, (char, char)>(), new Dictionary<char, int>());
        using var reader = new StreamReader(typeof(Unicode).Assembly.GetManifestResourceStream("Decompositions.txt")!);
        while (reader.ReadLine() is { } line)
        {
            var codes = line.StartsWith('#') ? [] : Array.ConvertAll(line.Split(' '), code => (char)Convert.ToInt32(code, 16));
            for (var k = 2; k < codes.Length; k += 2)
            {
                (parts[codes[k]], classes[codes[0]]) = ((codes[k + 1], codes[0]), codes[1]);
            }
        }

        return (parts, classes);
    }
}
