using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Studies;

/// <summary>What a user types to have a slot explained.</summary>
internal static partial class ExplainHint
{
    /// <summary>The slot that the reason of a failure names, or null if the run failed outside any.</summary>
    public static long? SlotOf(string reason) =>
        FailedSlot().Match(reason) is { Success: true } found ? long.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture) : null;

    public static string ForShell(string folder, int run, long slot, bool isWindows) =>
        $"wpmec explain {Quote(folder.StartsWith('-') ? Path.Combine(".", folder) : folder, isWindows)} --run {run} --slot {slot}";

    public static string ForPython(string folder, int run, long slot)
    {
        var letters = folder.Select(letter =>
            letter is '\\' or '"' ? $"\\{letter}"
            : char.IsControl(letter) ? $"\\x{(int)letter:x2}"
            : $"{letter}"
        );
        return $"wpmec.explain(\"{string.Concat(letters)}\", run={run}, slot={slot})";
    }

    /// <summary>On Windows, double quotes serve both shells, but only PowerShell's single ones keep $ and % from being expanded.</summary>
    private static string Quote(string word, bool isWindows) =>
        word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-./:".Contains(letter) || (isWindows && letter == '\\')) ? word
        : !isWindows ? $"'{word.Replace("'", "'\\''")}'"
        : word.Any("$%`!“”„".Contains) ? $"'{PowerShellQuote().Replace(word, "$&$&")}'"
        : $"\"{word}\"";

    [GeneratedRegex(@"\A[^\n]*?, slot ([0-9]{1,18}): ")]
    private static partial Regex FailedSlot();

    [GeneratedRegex("['‘’‚‛]")]
    private static partial Regex PowerShellQuote();
}
