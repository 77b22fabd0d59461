using System.Text;

namespace Wpmec.Reports;

/// <summary>Text and tables for LaTeX. They need no package, and any text compiles as text.</summary>
internal static class Latex
{
    private const string Greek = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

    // pdfLaTeX has these only with a font encoding that the user's paper may not load.
    private const string NotInEveryEncoding = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

    private static readonly string[] GreekNames = (
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
    ).Split(' ');

    public static string Escape(string text)
    {
        var letters = text.EnumerateRunes().ToList();
        return string.Concat(letters.Select((letter, index) => IsMinus(letters, index) ? "$-$" : Escape(letter)));
    }

    /// <summary>LaTeX would read some characters of a file's name as commands, and several spaces as one.</summary>
    public static string FileName(string name) =>
        string.Concat(
            name.Select(
                (letter, index) =>
                    "%#{}~^&$".Contains(letter) || (letter == ' ' && name.ElementAtOrDefault(index + 1) == ' ') ? '_' : letter
            )
        );

    /// <summary>A <c>tabular</c> with numbers to the right and units beneath the headings.</summary>
    public static string Tabular(TextTable table, IEnumerable<int> rows)
    {
        var lines = rows.Select(row => Row(table.Columns.Select(column => column.Cells[row].Text))).Prepend(@"\hline");
        string[] units = table.Columns.Any(column => column.Unit.Length > 0)
            ? [Row(table.Columns.Select(column => column.Unit.Length > 0 ? $"({column.Unit})" : ""))]
            : [];
        return string.Join(
            '\n',
            [
                $@"\begin{{tabular}}{{{string.Concat(table.Columns.Select(column => column.IsNumeric ? 'r' : 'l'))}}}",
                @"\hline",
                Row(table.Columns.Select(column => Words.Upper(column.Title))),
                .. units,
                .. lines,
                @"\hline",
                "\\end{tabular}%\n",
            ]
        );
    }

    private static string Row(IEnumerable<string> cells) => string.Join(" & ", cells.Select(Escape)) + @" \\";

    private static bool IsMinus(List<Rune> letters, int index) =>
        letters[index].Value == '-'
        && (index == 0 || letters[index - 1].Value is ' ' or '(')
        && Rune.IsDigit(letters.ElementAtOrDefault(index + 1));

    private static string Escape(Rune letter) =>
        letter.Value switch
        {
            '#' or '$' or '%' or '&' or '_' or '{' or '}' => $@"\{letter}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '"' => @"\texttt{\char34}",
            '`' => @"\textasciigrave{}",

            // After a row's end, [ and * would be read as its options; two hyphens would join into a dash.
            '[' or ']' or '*' or '-' => $"{{{letter}}}",
            '±' => @"$\pm$",
            '−' => "$-$",
            '≤' => @"$\leq$",
            '≥' => @"$\geq$",
            '×' => @"$\times$",
            'µ' => @"$\mu$",
            '…' => @"\dots{}",
            '²' or '³' or '°' or '–' or '—' or '‘' or '’' or '“' or '”' => $"{letter}",
            _ when Rune.IsControl(letter) || Rune.IsWhiteSpace(letter) => " ",
            < 127 => $"{letter}",
            >= 0xC0 and <= 0x17F when !NotInEveryEncoding.Contains((char)letter.Value) => $"{letter}",
            <= 0xFFFF when Greek.IndexOf((char)letter.Value) is >= 0 and var index => $@"$\{GreekNames[index]}$",

            // XeLaTeX and LuaLaTeX take any character; pdfLaTeX would stop, so there it is named.
            _ => $@"{{\ifdefined\Umathchar {letter}\else [U+{letter.Value:X4}]\fi}}",
        };
}
