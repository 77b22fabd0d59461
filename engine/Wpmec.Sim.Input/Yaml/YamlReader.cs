using System.Text.RegularExpressions;
using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace Wpmec.Sim.Input;

/// <summary>Builds nodes from YAML or JSON text, with anchors and merge keys, within fixed limits.</summary>
internal sealed partial class YamlReader
{
    public const int DeepestNesting = 32;
    private const int MostNodes = 400_000;

    private const int MostKeys = 1000;

    private readonly Parser parser;
    private readonly Place file;
    private readonly List<(Place Place, string Message)> problems = [];
    private readonly Dictionary<string, (Node Node, int Size, int Height)> anchors = [];
    private Mark lastEnd = new(0, 1, 1);
    private Mark? openBracket;
    private int size;
    private int deepest;

    private YamlReader(string text, Place file)
    {
        parser = new Parser(new StringReader(text));
        this.file = file;
    }

    /// <summary>The text's one document, or null if it has none. Broken syntax throws; lesser errors are collected.</summary>
    public static Node? Read(string text, Place file, Errors errors)
    {
        text = StrayBlanks().Replace(text.Replace("\r\n", "\n").Replace('\r', '\n'), match => new string(' ', match.Length));
        var reader = new YamlReader(text, file);
        var isRead = reader.TryRead(out var document);
        if (!isRead && TabIndent().IsMatch(text))
        {
            // Name the tabs, and read on as if they were spaces to find the other errors in the same pass.
            var lines = text.Split('\n');
            foreach (var line in Enumerable.Range(0, lines.Length).Where(line => TabIndent().IsMatch(lines[line])))
            {
                errors.Add(
                    file with
                    {
                        Line = line + 1,
                        Column = lines[line].IndexOf('\t') + 1,
                    },
                    "a tab indents this line; YAML needs spaces"
                );
            }

            reader = new YamlReader(TabIndent().Replace(text, match => match.Value.Replace("\t", "  ")), file);
            isRead = reader.TryRead(out document);
        }

        foreach (var (place, message) in reader.problems)
        {
            errors.Add(place, message);
        }

        if (!isRead)
        {
            errors.ThrowIfAny();
        }

        return document;
    }

    private bool TryRead(out Node? document)
    {
        document = null;
        try
        {
            parser.Consume<Events.StreamStart>();
            while (parser.TryConsume<Events.DocumentStart>(out _))
            {
                var next = ReadNode(depth: 1);
                parser.Consume<Events.DocumentEnd>();
                if (next is not Scalar { Text: "", IsQuoted: false })
                {
                    document = document is null
                        ? next
                        : throw new Refusal(next.Place, "a second document starts here; a file holds one scenario");
                }
            }

            return true;
        }
        catch (Refusal refusal)
        {
            problems.Add((refusal.Place, refusal.Message));
        }
        catch (YamlException exception)
        {
            var hint =
                exception.Message.Contains("escape", StringComparison.Ordinal)
                || exception.Message.Contains("hexadecimal", StringComparison.Ordinal)
                    ? "; in double quotes a backslash escapes, so write a path with / or in single quotes"
                : openBracket is { } open ? $"; check the bracket opened at line {open.Line}, column {open.Column}"
                : "; check the indentation, the space after each colon, and the quotes";
            problems.Add((At(exception.Start), $"not valid YAML: {exception.Message.TrimEnd('.')}{hint}"));
        }
        catch (Exception exception)
            when (exception is InvalidOperationException or ArgumentException or IOException or FormatException or OverflowException)
        {
            // The library reports some errors, such as an unclosed bracket, without a place.
            problems.Add(
                (
                    At(openBracket ?? lastEnd),
                    openBracket is null
                        ? "not valid YAML from here on; check the brackets and quotes"
                        : "not valid YAML: this bracket is not closed properly"
                )
            );
        }

        return false;
    }

    private Node ReadNode(int depth)
    {
        var start = parser.Consume<Events.ParsingEvent>();
        var place = At(start.Start);
        lastEnd = start.End;
        if (start is Events.AnchorAlias alias)
        {
            if (!anchors.TryGetValue(alias.Value.Value, out var anchored))
            {
                throw new Refusal(
                    place,
                    $"the alias {Errors.Quote("*" + alias.Value)} has no finished anchor before it; define it first, outside itself"
                );
            }

            Count(place, anchored.Size, depth + anchored.Height);
            return anchored.Node;
        }

        var (sizeBefore, deepestBefore, outerBracket) = (size, deepest, openBracket);
        deepest = 0;
        Count(place, 1, depth);
        if (start is Events.SequenceStart { Style: Events.SequenceStyle.Flow } or Events.MappingStart { Style: Events.MappingStyle.Flow })
        {
            openBracket = start.Start;
        }

        Node node = start switch
        {
            Events.Scalar scalar => ReadScalar(place, scalar),
            Events.SequenceStart => ReadSequence(place, depth),
            Events.MappingStart => ReadMapping(place, depth),
            _ => throw new Refusal(place, "not valid YAML: a value is missing here"),
        };
        if (start is Events.NodeEvent { Anchor: { IsEmpty: false } anchor })
        {
            anchors[anchor.Value] = (node, size - sizeBefore, deepest - depth);
        }

        (deepest, openBracket) = (Math.Max(deepest, deepestBefore), outerBracket);
        return node;
    }

    private static Scalar ReadScalar(Place place, Events.Scalar scalar) =>
        (scalar.Tag.IsEmpty ? "" : scalar.Tag.Value.Replace("tag:yaml.org,2002:", "")) switch
        {
            "str" => new Scalar(place, scalar.Value, isQuoted: true),
            "float" when scalar.Value.TrimStart('-', '+') is [_, ..] digits && digits.All(char.IsAsciiDigit) => new Scalar(
                place,
                scalar.Value + ".0"
            ),
            "float" or "int" or "bool" => new Scalar(place, scalar.Value),
            _ => new Scalar(place, scalar.Value, scalar.Style != ScalarStyle.Plain),
        };

    private Sequence ReadSequence(Place place, int depth)
    {
        var items = new List<Node>();
        while (!parser.TryConsume<Events.SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        // [0,5, 0,75] is four numbers to YAML. Commas both with and without a space give such a list away.
        var tight = Enumerable.Range(1, Math.Max(0, items.Count - 1)).Where(k => IsSplitNumber(items[k - 1], items[k])).ToList();
        if (
            tight.Count > 0
            && Enumerable
                .Range(1, items.Count - 1)
                .Any(k => items[k].Place.Line == items[k - 1].Place.Line && !IsTight(items[k - 1], items[k]))
        )
        {
            problems.Add((items[tight[0] - 1].Place, DecimalComma(items[tight[0] - 1], items[tight[0]])));
        }

        return new Sequence(place, items);
    }

    private Mapping ReadMapping(Place place, int depth)
    {
        var entries = new List<Entry>();
        var merged = new List<Entry>();
        for (var keys = 1; !parser.TryConsume<Events.MappingEnd>(out _); keys++)
        {
            var (keyNode, value) = (ReadNode(depth + 1), ReadNode(depth + 1));
            if (keyNode is not Scalar key || keys > MostKeys)
            {
                throw new Refusal(
                    keyNode.Place,
                    keys > MostKeys
                        ? $"a mapping has more than {MostKeys} keys, the limit"
                        : "a key must be a word, not a list or a mapping"
                );
            }

            if (key is { Text: "<<", IsQuoted: false })
            {
                foreach (var source in (value as Sequence)?.Items ?? [value])
                {
                    merged.AddRange(
                        (
                            source as Mapping
                            ?? throw new Refusal(key.Place, "'<<' merges mappings; give an alias of one, or a list of such")
                        ).Entries
                    );
                }
            }
            else if (entries.Count > 0 && value is Scalar { Text: "" } && IsSplitNumber(entries[^1].Value, key))
            {
                problems.Add((entries[^1].Value.Place, DecimalComma(entries[^1].Value, key)));
            }
            else
            {
                Add(entries, new Entry(key.Text.Trim(), key.Place, value));
            }
        }

        var all = merged.Count == 0 ? entries : Merge(entries, merged);
        return all.Count <= MostKeys
            ? new Mapping(place, all)
            : throw new Refusal(place, $"a mapping has more than {MostKeys} keys, the limit");
    }

    /// <summary>Keys that differ only in letter case are left to the binder, which knows where they are allowed.</summary>
    private void Add(List<Entry> entries, Entry added)
    {
        var twin = entries.FindIndex(entry => entry.Key.Is(added.Key));
        if (twin < 0)
        {
            entries.Add(added);
        }
        else if (added.Key.Is("extends") || entries.Exists(entry => entry.Key == added.Key))
        {
            problems.Add((added.Place, added.Duplicating(entries[twin])));
        }
        else
        {
            entries[twin] = entries[twin] with { HasTwin = true };
            entries.Add(added with { HasTwin = true });
        }
    }

    private static List<Entry> Merge(List<Entry> own, List<Entry> merged) =>
        [
            .. own.Concat(merged)
                .GroupBy(entry => entry.Key, StringComparer.OrdinalIgnoreCase)
                .SelectMany(alike =>
                    alike.Any(entry => entry.HasTwin)
                        ? alike.DistinctBy(entry => entry.Key).Select(entry => entry with { HasTwin = true })
                        : alike.Take(1)
                ),
        ];

    private static bool IsTight(Node left, Node right) =>
        left is not Scalar { IsQuoted: false } scalar || right.Place.Column == left.Place.Column + scalar.Text.Length + 1;

    private static bool IsSplitNumber(Node left, Node right) =>
        left is Scalar { IsQuoted: false, Text: [.., >= '0' and <= '9'] } whole
        && whole.Text.TrimStart('-').All(char.IsAsciiDigit)
        && right is Scalar { IsQuoted: false, Text: [>= '0' and <= '9', ..] }
        && left.Place.Line == right.Place.Line
        && IsTight(left, right);

    private static string DecimalComma(Node left, Node right) =>
        $"{Errors.Quote($"{((Scalar)left).Text},{((Scalar)right).Text}")} is ambiguous; "
        + "write decimals with a point, and put a space after a comma that separates values";

    private void Count(Place place, int nodes, int depth)
    {
        size += nodes;
        deepest = Math.Max(deepest, depth);
        if (depth > DeepestNesting)
        {
            throw new Refusal(place, $"values are nested more than {DeepestNesting} deep, the limit");
        }

        if (size > MostNodes)
        {
            throw new Refusal(place, $"the file has more than {MostNodes} values once its aliases are expanded, the limit");
        }
    }

    private Place At(Mark mark) =>
        file with
        {
            Line = file.Line + mark.Line - 1,
            Column = mark.Column + (mark.Line == 1 ? file.Column - 1 : 0),
        };

    /// <summary>No-break spaces where YAML wants a plain one, and tabs before nothing but a comment or the line's end.</summary>
    [GeneratedRegex(@"^[ \t]*\t *(?=#|$)|(?<=^|[:,-]) *[\u00A0\u202F][ \u00A0\u202F]*", RegexOptions.Multiline)]
    private static partial Regex StrayBlanks();

    [GeneratedRegex(@"^ *\t[ \t]*", RegexOptions.Multiline)]
    private static partial Regex TabIndent();

    private sealed class Refusal(Place place, string message) : Exception(message)
    {
        public Place Place { get; } = place;
    }
}
