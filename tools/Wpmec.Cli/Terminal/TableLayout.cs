namespace Wpmec.Cli;

/// <summary>Sets a table in columns of text that fit a width, so that the terminal never breaks a line in mid-word.</summary>
internal static class TableLayout
{
    private const string Gap = "  ";

    /// <summary>Headings are wrapped, and then cells. If that is not enough, constant columns become one line, and others a further table.</summary>
    /// <param name="rows">The header, then the rows.</param>
    /// <param name="width">The most characters in a line.</param>
    public static List<string> Lines(IReadOnlyList<string[]> rows, int width)
    {
        var cells = rows.Select(row =>
                Array.ConvertAll(row, cell => string.Concat(cell.Select(letter => char.IsControl(letter) ? ' ' : letter)))
            )
            .ToList();
        var columns = Enumerable.Range(0, cells[0].Length).ToList();
        int Longest(int column, Func<string, IEnumerable<string>> parts) =>
            cells
                .Skip(1)
                .SelectMany(row => parts(row[column]))
                .Concat(Pieces(cells[0][column]))
                .Select(part => part.TrimEnd().Length)
                .DefaultIfEmpty()
                .Max();
        var widths = columns.ConvertAll(column => cells.Max(row => row[column].Length));
        var narrowest = columns.ConvertAll(column => Longest(column, cell => IsNumber(cell) ? [cell] : Pieces(cell)));
        int Total(IEnumerable<int> some, List<int> sizes) => some.Sum(column => sizes[column] + Gap.Length) - Gap.Length;

        var constant = columns
            .Skip(1)
            .Where(column => cells.Count > 2 && cells.Skip(2).All(row => row[column] == cells[1][column]))
            .ToList();
        if (Total(columns, narrowest) > width && constant.Count > 0)
        {
            var shared = $"In every row: {string.Join(", ", constant.Select(column => $"{cells[0][column]} = {cells[1][column]}"))}";
            var rest = cells.ConvertAll(row => columns.Except(constant).Select(column => row[column]).ToArray());
            return [.. Lines(rest, width), .. Words.Wrap(shared, line => line.Length <= width)];
        }

        // A further table repeats the first column, and its rows are in the same order.
        List<List<int>> tables =
        [
            [0],
        ];
        foreach (var column in columns.Skip(1))
        {
            if (tables[^1].Count > 1 && Total([.. tables[^1], column], narrowest) > width)
            {
                tables.Add([0]);
            }

            tables[^1].Add(column);
        }

        var all = new List<string>();
        foreach (var table in tables)
        {
            foreach (var least in new[] { columns.ConvertAll(column => Longest(column, cell => [cell])), narrowest })
            {
                while (
                    Total(table, widths) > width
                    && table.MaxBy(column => widths[column] - least[column]) is var slack
                    && widths[slack] > least[slack]
                )
                {
                    widths[slack]--;
                }
            }

            var lines = cells.SelectMany(row => Set(table.ConvertAll(column => (row[column], widths[column]))));
            all.AddRange(table == tables[0] ? lines : lines.Prepend(""));
        }

        return all;
    }

    private static bool IsNumber(string cell) => cell.Contains('±');

    /// <summary>A text cut after each space, and after the dots and underscores of a key.</summary>
    private static IEnumerable<string> Pieces(string text)
    {
        var start = 0;
        for (var end = 1; end <= text.Length; end++)
        {
            if (end == text.Length || text[end - 1] == ' ' || (text[end - 1] is '.' or '_' && char.IsLetter(text[end])))
            {
                yield return text[start..end];
                start = end;
            }
        }
    }

    private static IEnumerable<string> Set(List<(string Text, int Width)> row)
    {
        var wrapped = row.ConvertAll(cell =>
        {
            List<string> lines = [""];
            foreach (var piece in Pieces(cell.Text))
            {
                if (lines[^1].Length > 0 && (lines[^1] + piece).TrimEnd().Length > cell.Width)
                {
                    lines.Add("");
                }

                lines[^1] += piece;
            }

            return lines;
        });
        return Enumerable
            .Range(0, wrapped.Max(lines => lines.Count))
            .Select(line =>
                string.Join(
                        Gap,
                        wrapped.Zip(row, (lines, cell) =>
                            lines.ElementAtOrDefault(line)?.TrimEnd().PadRight(cell.Width) ?? new string(' ', cell.Width)
                        )
                    )
                    .TrimEnd()
            );
    }
}
