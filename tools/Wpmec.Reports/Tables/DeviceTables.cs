namespace Wpmec.Reports;

/// <summary>Which devices are unstable and what they lack, and the totals of one run's devices.</summary>
internal static class DeviceTables
{
    private const int DevicesNamed = 12;

    public static string Name(Lack lack) =>
        lack switch
        {
            Lack.Service => "service from the scheduler",
            Lack.Backhaul => "backhaul capacity",
            _ => OptionInfo.Word(lack).Replace('_', ' '),
        };

    public static string NameRun(StudyResults results, RunRow run) =>
        $"run {run.Run} ({string.Join(", ", new[] { Labels.Of(results, run.Choices), $"seed {run.Seed}" }.Where(part => part.Length > 0))})";

    /// <summary>A sentence on the first unstable run; null without one.</summary>
    public static string? Diagnosis(StudyResults results)
    {
        if (results.FirstUnstable is not { } run)
        {
            return null;
        }

        var clauses =
            from lack in Enum.GetValues<Lack>()
            let devices = Lacking(results.Devices[run.Run], lack)
            where devices.Count > 0
            select devices is [var only]
                ? $"device {only} lacks {Name(lack)}"
                : $"devices {Words.List(devices, DevicesNamed)} lack {Name(lack)}";
        var where = results.Runs.Count > 1 ? $"in {NameRun(results, run)}, " : "";
        return Words.Upper($"{where}{string.Join("; ", clauses)}.");
    }

    /// <summary>A row for each sweep point with an unstable run; null without any.</summary>
    public static TextTable? Unstable(StudyResults results)
    {
        var unstable = results.Points.Where(point => point.UnstableRuns > 0).ToList();
        var rows = (
            from point in unstable
            let run = point.Runs.First(run => run.Metrics.Stability == Stability.Unstable)
            where results.Devices.ContainsKey(run.Run)
            select run
        )
            .Take(TextTable.MostRows)
            .ToList();
        var lacks = Enum.GetValues<Lack>().Where(lack => rows.Exists(run => results.Devices[run.Run].Lacking(lack).Any()));
        List<TextColumn> columns =
        [
            .. PointColumns.Of(results, rows.ConvertAll(run => (run.Choices, run.Scheduler))),
            TextColumn.OfExact("run", "", rows.Select(run => (double?)run.Run)),
            .. lacks.Select(lack =>
                TextColumn.OfTexts(
                    $"lack {Name(lack)}",
                    rows.Select(run => Words.List(Lacking(results.Devices[run.Run], lack), DevicesNamed))
                )
            ),
        ];
        var note = Words.Sentences(
            "The devices, by number, in each point's first unstable run.",
            rows.Count < unstable.Count ? $"These are the first {rows.Count} of {unstable.Count} such points." : null
        );
        return rows.Count == 0 ? null : new TextTable("unstable", "Unstable devices", columns, note) { Sources = [ResultTables.Devices] };
    }

    /// <summary>The devices of the first unstable run, or else of the first, with the worst verdicts on top.</summary>
    public static TextTable? Totals(StudyResults results)
    {
        if ((results.FirstUnstable ?? results.Runs.FirstOrDefault(run => results.Devices.ContainsKey(run.Run))) is not { } run)
        {
            return null;
        }

        var devices = results.Devices[run.Run];
        var shown = Enumerable
            .Range(0, devices.Count)
            .OrderByDescending(device => devices.Verdicts[device].Stability)
            .Take(TextTable.MostRows)
            .ToList();
        List<TextColumn> columns =
        [
            TextColumn.OfExact("device", "", shown.Select(device => (double?)device)),
            .. Figures(devices, shown),
            TextColumn.OfTexts(
                "verdict",
                shown.Select(device =>
                    devices.Verdicts[device] switch
                    {
                        (_, { } lack) => $"lacks {Name(lack)}",
                        ({ } stability, _) => OptionInfo.Word(stability),
                        _ => "saturated",
                    }
                )
            ),
        ];
        var note = Words.Sentences(
            "Totals over the measured slots. A gain is the mean to the device's best access point.",
            TextTable.Cut(devices.Count, "devices", ResultTables.Devices),
            results.Devices.Count < results.Runs.Count
                ? $"To stay small, {ResultTables.Devices} has only {results.Devices.Count} of the {results.Runs.Count} runs."
                : null
        );
        return new TextTable("devices", $"The devices of {NameRun(results, run)}", columns, note) { Sources = [ResultTables.Devices] };
    }

    /// <summary>Columns of one kind share their unit, so that they can be compared.</summary>
    private static IEnumerable<TextColumn> Figures(DeviceTotals devices, List<int> shown)
    {
        var firstIn = new Dictionary<string, TextColumn>();
        foreach (var (index, column) in DeviceTotals.Columns.Index())
        {
            var values = shown.Select(device => devices[device, index]);
            var drawn = column.Name.EndsWith("_gain", StringComparison.Ordinal)
                ? TextColumn.OfNumbers(column.Title, "dB", values.Select(gain => gain > 0 ? 10 * Math.Log10(gain.Value) : (double?)null))
                : TextColumn.OfNumbers(column.Title, column.Unit, values, firstIn.GetValueOrDefault(column.Unit));
            firstIn.TryAdd(column.Unit, drawn);
            yield return drawn;
        }
    }

    private static List<string> Lacking(DeviceTotals devices, Lack lack) => [.. devices.Lacking(lack).Select(device => $"{device}")];
}
