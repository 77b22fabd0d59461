namespace Wpmec.Reports;

/// <summary>The columns that say which sweep point a row is.</summary>
internal static class PointColumns
{
    /// <summary>A column for each axis but the scheduler's, and then that.</summary>
    /// <param name="results">The study.</param>
    /// <param name="rows">Each row's point. A choice of -1 stands for any.</param>
    public static IEnumerable<TextColumn> Of(StudyResults results, IReadOnlyList<(int[] Choices, string Scheduler)> rows)
    {
        var scheduler = results.Axes.ToList().FindIndex(axis => axis.ChoosesScheduler());
        foreach (var (index, axis) in results.Axes.Index().Where(axis => axis.Index != scheduler))
        {
            var choices = rows.Select(row => row.Choices[index]).ToList();
            var column =
                axis.Numbers is { } numbers && axis.Key != "seed"
                    ? TextColumn.OfExact(
                        Labels.Title(axis),
                        axis.ShownUnit,
                        choices.Select(choice => choice < 0 ? (double?)null : numbers[choice])
                    )
                    : TextColumn.OfTexts(Labels.Title(axis), choices.Select(choice => choice < 0 ? "" : Labels.Value(axis, choice)));
            yield return column with
            {
                Key = axis.Key,
                Cells = [.. column.Cells.Zip(choices, (cell, choice) => choice < 0 ? new TextCell("any") : cell)],
            };
        }

        yield return TextColumn.OfTexts(
            "scheduler",
            rows.Select(row => scheduler < 0 ? row.Scheduler : results.Axes[scheduler].Labels[row.Choices[scheduler]])
        );
    }

    /// <summary>Rows that differ only in a key without effect, such as V for a scheduler that has none, become one, with -1 for its choice.</summary>
    public static List<(int[] Choices, T Item)> Merge<T>(
        StudyResults results,
        IEnumerable<(int[] Choices, T Item)> all,
        Func<IEnumerable<T>, bool> areAlike
    )
    {
        var rows = all.ToList();
        foreach (var axis in Labels.Varying(results).Where(axis => !results.Axes[axis].ChoosesScheduler()))
        {
            int[] Any(int[] choices) => [.. choices[..axis], -1, .. choices[(axis + 1)..]];
            var merged = rows.GroupBy(row => string.Join(' ', Any(row.Choices)))
                .Where(line => line.Count() == results.Axes[axis].Labels.Count && areAlike(line.Select(row => row.Item)))
                .Select(line => line.Key)
                .ToHashSet();
            rows =
            [
                .. rows.Select(row => merged.Contains(string.Join(' ', Any(row.Choices))) ? (Choices: Any(row.Choices), row.Item) : row)
                    .DistinctBy(row => string.Join(' ', row.Choices)),
            ];
        }

        return rows;
    }
}
