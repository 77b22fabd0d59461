using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>Reads a result folder back from its visible files alone: it needs no plugin, no trace and no store.</summary>
internal static class ResultReader
{
    /// <exception cref="InputException">It is no result folder, or a damaged one.</exception>
    public static StudyResults Read(string folder)
    {
        var manifest = Manifest.Require(folder);
        try
        {
            var described = manifest.GetProperty("axes").EnumerateArray().ToList();
            var axes = described.ConvertAll(ReadAxis);
            var baseline = described.FindIndex(axis => Json.Number(axis.GetProperty("baseline")) is not null);
            var places = Rows(folder, ResultTables.Network, csv =>
                    (
                        Kind: csv.Text("kind"),
                        Index: (int)csv.Whole("index"),
                        At: new Position(csv.Number("x_m") ?? 0, csv.Number("y_m") ?? 0)
                    )
                )
                .ToLookup(row => row.Kind);
            var results = new StudyResults
            {
                Name = Text(manifest, "name")!,
                Description = Text(manifest, "description"),
                HasWirelessPower = manifest.TryGetProperty("wireless_power", out var isPowered) && isPowered.GetBoolean(),
                HasArrivalsAtAnyTime = manifest.TryGetProperty("arrivals_at_any_time", out var isTimed) && isTimed.GetBoolean(),
                Devices = DeviceResults.Read(Path.Combine(folder, ResultTables.Devices)),
                HiddenMetrics = TextsIfAny(manifest, "hidden_metrics").ToHashSet(),
                Axes = axes,
                Baseline = baseline < 0 ? null : (baseline, described[baseline].GetProperty("baseline").GetInt32()),
                Figures = FigureList.Read(
                    manifest.GetProperty("figures").EnumerateArray().Select(stored => stored.GetRawText()),
                    Path.Combine(folder, Manifest.FileName)
                ),
                Runs = ReadRuns(folder, axes, manifest),
                Bounds = Rows(folder, ResultTables.Bounds, csv =>
                        KeyValuePair.Create(
                            (int)csv.Whole("run"),
                            new BoundResult(
                                csv.Text("status"),
                                csv.Number(BoundResult.EnergyName),
                                csv.Number(BoundResult.ErrorName),
                                csv.Text("reason")
                            )
                        )
                    )
                    .ToDictionary(),
                Failures = Rows(folder, ResultTables.Failures, csv => new FailedRun(
                    (int)csv.Whole("run"),
                    csv.Whole("seed"),
                    csv.Text("reason")
                )),
                Warnings = TextsIfAny(manifest, "warnings"),
                Layout = new Layout(
                    new Position(manifest.GetProperty("width_m").GetDouble(), manifest.GetProperty("height_m").GetDouble()),
                    [.. places["ap"].Select(row => row.At)],
                    [.. places["device"].Select(row => row.At)]
                )
                {
                    Run = manifest.TryGetProperty("layout_run", out var shown) ? shown.GetInt32() : 0,
                    Paths = PathsOf("path"),
                    AccessPointPaths = PathsOf("ap_path"),
                    IsRandom = manifest.TryGetProperty("random_layout", out var isRandom) && isRandom.GetBoolean(),
                },
                Search = manifest.TryGetProperty("search", out var search) ? SearchResults.Read(search) : null,
                EffectiveYaml = File.ReadAllText(Path.Combine(folder, Publisher.ScenarioFile)),
            };
            if (results.FirstUnstable is { } run && manifest.TryGetProperty("unstable_layout", out var layout))
            {
                var corners = layout
                    .EnumerateArray()
                    .Select(at => new Position(at.GetProperty("x_m").GetDouble(), at.GetProperty("y_m").GetDouble()))
                    .ToList();
                results.UnstableLayout = results.WithDevicesOf(run, corners.First(), corners[1..]);
            }

            return results;

            Dictionary<int, Position[]> PathsOf(string kind) =>
                places[kind].GroupBy(row => row.Index, row => row.At).ToDictionary(path => path.Key, path => path.ToArray());
        }
        catch (Exception exception) when (Json.IsMalformed(exception) || exception is FileNotFoundException)
        {
            throw new InputException($"the result folder {folder} is damaged ({exception.Message}); run the scenario again to restore it");
        }
    }

    private static Axis ReadAxis(JsonElement axis) =>
        new(Text(axis, "key")!, Text(axis, "unit")!, Texts(axis.GetProperty("labels")))
        {
            Parts = axis.TryGetProperty("parts", out var parts) ? [.. parts.EnumerateArray().Select(ReadAxis)] : [],
            Written = Text(axis, "written_unit") is { } unit
                ? (unit, Texts(axis.GetProperty("written")).ConvertAll(number => Quantity.Read(number).Number))
                : null,
        };

    private static List<RunRow> ReadRuns(string folder, List<Axis> axes, JsonElement manifest)
    {
        var warnings = manifest.TryGetProperty("run_warnings", out var list)
            ? list.EnumerateArray().ToDictionary(run => run.GetProperty("run").GetInt64(), run => Texts(run.GetProperty("warnings")))
            : [];
        var delays = Rows(folder, ResultTables.Delays, csv =>
                (csv.Whole("run"), Array.ConvertAll(ResultTables.DelayColumns, column => csv.Number(column) ?? 0))
            )
            .ToDictionary();
        var choiceOf = axes.ConvertAll(axis => axis.Labels.Index().ToDictionary(label => label.Item, label => label.Index));
        var (runs, own) = (new List<RunRow>(), TextsIfAny(manifest, "own_metrics"));
        CsvReader.EachRow(Path.Combine(folder, ResultTables.Runs), csv =>
        {
            var values = Array.ConvertAll(Metric.All, metric => csv.Has(metric.Name) ? csv.Number(metric.Name) : null);
            var metrics = new RunMetrics(values, delays.GetValueOrDefault(csv.Whole("run"), []), csv.Text("fingerprint"))
            {
                Stability =
                    csv.Has("stability") ? (csv.Text("stability") is [_, ..] word ? Enum.Parse<Stability>(word, ignoreCase: true) : null)
                    : csv.Number(Metric.UnstableDevices) > 0 ? Stability.Unstable
                    : Stability.Stable,
                Own = own.ConvertAll(name => new OwnValue(name, csv.Number(name), IsPublished: false)),
                HasSettled = csv.Has("settled") ? csv.Text("settled").Is("true") : null,
                Warnings = warnings.GetValueOrDefault(csv.Whole("run"), []),
            };
            runs.Add(
                new RunRow(
                    (int)csv.Whole("run"),
                    [.. axes.Select((axis, index) => choiceOf[index][csv.Text(StudyResults.ColumnName(axis))])],
                    csv.Whole("seed"),
                    csv.Text("scheduler"),
                    metrics
                )
            );
        });
        return runs;
    }

    private static List<T> Rows<T>(string folder, string name, Func<CsvReader, T> read)
    {
        var rows = new List<T>();
        if (File.Exists(Path.Combine(folder, name)))
        {
            CsvReader.EachRow(Path.Combine(folder, name), csv => rows.Add(read(csv)));
        }

        return rows;
    }

    private static string? Text(JsonElement owner, string name) => owner.TryGetProperty(name, out var value) ? value.GetString() : null;

    private static List<string> TextsIfAny(JsonElement owner, string name) => owner.TryGetProperty(name, out var list) ? Texts(list) : [];

    private static List<string> Texts(JsonElement list) => [.. list.EnumerateArray().Select(item => item.GetString()!)];
}
