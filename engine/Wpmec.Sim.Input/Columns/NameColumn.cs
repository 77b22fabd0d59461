using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>The devices or access points that a column names, and which of the network's they are.</summary>
/// <param name="file">Names the errors.</param>
/// <param name="column">Its place in the table, or -1 if there is none.</param>
/// <param name="noun">What it names: device or AP.</param>
internal sealed partial class NameColumn(DataFile file, int column, string noun)
{
    private readonly Dictionary<string, int> numberOf = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, int Line)> names = [];

    public bool Exists => column >= 0;

    /// <summary>The number of the row's name, in the order of first sight; 0 without a column.</summary>
    public int Read(Table table)
    {
        if (!Exists)
        {
            return 0;
        }

        if (!numberOf.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(table.Text(column), out var number))
        {
            var name = table.Text(column).ToString();
            if (numberOf.TryAdd(Unicode.Decomposed(name), names.Count))
            {
                names.Add((name, table.Line));
            }

            number = numberOf[name] = numberOf[Unicode.Decomposed(name)];
        }

        return table.IsEmpty(column) ? throw table.CellError(column, $"names no {noun}") : number;
    }

    /// <summary>The network's index for each name's number. Numbers that can be indexes are; all else goes out in sorted order.</summary>
    /// <param name="served">The indexes that names go to.</param>
    /// <param name="total">How many the network has.</param>
    /// <param name="firstIndex">The user's first_index.</param>
    /// <param name="folds">Whether surplus names start again at the first index; null where that is not offered.</param>
    public int[] Assign(IReadOnlyList<int> served, int total, int? firstIndex, bool? folds = null)
    {
        var numbers = names.ConvertAll(name =>
            double.TryParse(name.Name, CultureInfo.InvariantCulture, out var number)
            && double.IsInteger(number)
            && number is >= 0 and <= 2e9
                ? (int)number
                : -1
        );
        var areNumbers = numbers.Count > 0 && !numbers.Contains(-1);
        var first = firstIndex ?? (numbers.Contains(0) ? 0 : 1);
        var fit = areNumbers && numbers.Max() - first < total;
        var indexes =
            areNumbers && (folds == true ? fit && served.Count == total : fit || firstIndex is not null)
                ? AsIndexes(numbers, total, firstIndex, first)
                : InSortedOrder(areNumbers ? numbers : null, served, total, folds);
        var pairs = names.Zip(indexes).OrderBy(pair => pair.Second).Select(pair => $"{Errors.Quote(pair.First.Name)} is {pair.Second}");
        var count = indexes.Distinct().Count();
        file.Note(
            $"{(count < names.Count ? $"{names.Count} names on " : "")}{Spelling.Count(count, noun)}: {Spelling.List(pairs, most: 16)}"
        );
        return indexes;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private int[] AsIndexes(List<int> numbers, int total, int? given, int first)
    {
        if (given is null && first == 1 && numbers.Max() < total)
        {
            throw file.ErrorAt(names[0].Line, 1, "the indexes could count from 0 or from 1; say which with first_index");
        }

        return numbers.FindIndex(number => number < first || number - first >= total) is >= 0 and var k
            ? throw file.ErrorAt(
                names[k].Line,
                1,
                $"there is no {noun} {numbers[k]}: the scenario has {total}, numbered from {first} to {total - 1 + first}; "
                    + "without first_index, such numbers are names"
            )
            : [.. numbers.Select(number => number - first)];
    }

    private int[] InSortedOrder(List<int>? numbers, IReadOnlyList<int> served, int total, bool? folds)
    {
        // As numbers, 7 and 7.0 are one.
        var keys = numbers?.ConvertAll(number => number.ToString(CultureInfo.InvariantCulture)) ?? names.ConvertAll(name => name.Name);
        var sorted = keys.Distinct()
            .OrderBy(name => Digits().Replace(name, digits => digits.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();
        if (sorted.Count > served.Count && folds != true)
        {
            throw file.ErrorAt(
                names[served.Count].Line,
                1,
                $"the log names {sorted.Count} {noun}s ({Spelling.List(names.Select(name => Errors.Quote(name.Name)), most: 8)}), "
                    + $"but the scenario has {served.Count} for it; raise the count, or pick some with where"
                    + (folds is null ? "" : ", or let them share the devices with fold: true")
            );
        }

        if (folds != true && sorted.Count < served.Count && numbers?.Min() < total)
        {
            file.Warn(
                names[numbers.IndexOf(numbers.Max())].Line,
                $"{numbers.Max()} is no index of {Spelling.Count(total, noun)}, so all the numbers are taken as names, in sorted order"
            );
        }

        var indexOf = sorted.Index().ToDictionary(name => name.Item, name => served[name.Index % served.Count]);
        return [.. keys.Select(key => indexOf[key])];
    }
}
