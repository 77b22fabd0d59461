using System.Globalization;
using System.Text;

namespace Wpmec.Sim.Input;

/// <summary>Writes nodes as YAML that reads back the same.</summary>
internal static class YamlWriter
{
    private const int LongestFlow = 100;

    public static string Document(Mapping root)
    {
        var text = new StringBuilder();
        WriteEntries(text, root, "", "");
        return text.ToString();
    }

    /// <summary>A value on one line.</summary>
    public static string Flow(Node node) =>
        node switch
        {
            Scalar scalar => Text(scalar.Text, scalar.IsQuoted),
            Sequence sequence => $"[{string.Join(", ", sequence.Items.Select(Flow))}]",
            _ => $"{{{string.Join(", ", ((Mapping)node).Entries.Select(entry => $"{Text(entry.Key)}: {Flow(entry.Value)}"))}}}",
        };

    private static void WriteEntries(StringBuilder text, Mapping mapping, string firstIndent, string indent)
    {
        foreach (var entry in mapping.Entries)
        {
            text.Append(firstIndent).Append(Text(entry.Key)).Append(':');
            firstIndent = indent;
            var flow = Flow(entry.Value);
            if (entry.Value is Mapping { Entries.Count: > 0 } inner && (indent.Length == 0 || flow.Length > LongestFlow))
            {
                WriteEntries(text.Append('\n'), inner, indent + "  ", indent + "  ");
            }
            else if (entry.Value is Sequence sequence && flow.Length > LongestFlow)
            {
                WriteItems(text.Append('\n'), sequence, indent + "  ");
            }
            else
            {
                text.Append(' ').Append(flow).Append('\n');
            }
        }
    }

    private static void WriteItems(StringBuilder text, Sequence sequence, string indent)
    {
        foreach (var item in sequence.Items)
        {
            if (item is Mapping mapping && Flow(item).Length > LongestFlow)
            {
                WriteEntries(text, mapping, indent + "- ", indent + "  ");
            }
            else
            {
                text.Append(indent).Append("- ").Append(Flow(item)).Append('\n');
            }
        }
    }

    private static string Text(string text, bool wasQuoted = false)
    {
        var isPlain =
            text is [not (' ' or '%'), ..] and not ([.., ' '] or "-" or ['-', ' ' or '-', ..])
            && text.All(letter => char.IsLetterOrDigit(letter) || " _-+./%".Contains(letter));
        if (
            (
                isPlain
                && !(
                    wasQuoted
                    && (text.Is("null") || FreeForm.IsNotFinite(text) || bool.TryParse(text, out _) || Quantity.TryRead(text) is not null)
                )
            ) || (text == "~" && !wasQuoted)
        )
        {
            return text;
        }

        return $"\"{string.Concat(text.Select(Escape))}\"";
    }

    private static string Escape(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}"
        : letter != ' ' && (char.IsControl(letter) || char.IsWhiteSpace(letter) || letter >= '\uFEFF')
            ? "\\u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture)
        : letter.ToString();
}
