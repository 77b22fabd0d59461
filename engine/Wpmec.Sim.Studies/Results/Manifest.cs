using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>manifest.json: what made a result folder, and what the report needs beyond the tables.</summary>
internal static class Manifest
{
    public const string FileName = "manifest.json";

    /// <summary>The member that holds a hash of the engine, the settings and the files of all runs.</summary>
    public const string PlanKey = "plan_key";

    private const string Product = "Wpmec.Sim";

    public static string ProductVersion => typeof(Manifest).Assembly.GetName().Version!.ToString(3);

    /// <summary>A folder's manifest, or null if it has none of ours.</summary>
    /// <exception cref="InputException">A later release wrote it.</exception>
    public static JsonElement? ReadIfOurs(string folder)
    {
        var path = Path.Combine(folder, FileName);
        try
        {
            if (
                !File.Exists(path)
                || JsonElement.Parse(File.ReadAllText(path)) is var manifest && manifest.GetProperty("product").GetString() != Product
            )
            {
                return null;
            }

            var version = manifest.GetProperty("format_version").GetInt32();
            return version <= ResultFolder.FormatVersion
                ? manifest
                : throw new Place(Paths.ForDisplay(path), folder).Error(
                    $"these results have format version {version}, and this wpmec reads up to {ResultFolder.FormatVersion}; update it"
                );
        }
        catch (Exception exception) when (Json.IsMalformed(exception))
        {
            return null;
        }
    }

    public static JsonElement Require(string folder) =>
        ReadIfOurs(folder) ?? throw new InputException($"{folder} is not a finished result folder: it has no {FileName} that wpmec wrote");

    /// <summary>For the scenario of a result folder, warns of the files and plugins that are no longer those of its results.</summary>
    public static List<string> Differences(string scenarioPath, Scenario scenario)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(scenarioPath))!;
        try
        {
            if (Path.GetFileName(scenarioPath) != Publisher.ScenarioFile || ReadIfOurs(folder) is not { } manifest)
            {
                return [];
            }

            IEnumerable<(string Path, string Hash)> Listed(string name) =>
                manifest.TryGetProperty(name, out var list)
                    ? list.EnumerateArray().Select(file => (file.GetProperty("path").ToString(), file.GetProperty("sha256").ToString()))
                    : [];
            var plugins = scenario.Catalog.All.Select(model => model.Plugin).Distinct();
            var now = plugins
                .Select(plugin => (Path: NameOf(plugin), plugin.Hash))
                .Concat(scenario.Files.All.Select(file => (file.Path, file.Hash)))
                .ToLookup(file => file.Path, file => file.Hash);
            var changed = Listed("plugins")
                .Concat(Listed("files"))
                .Where(file => now[file.Path].Any(hash => hash != file.Hash))
                .Concat(Listed("observed_files").Where(file => !File.Exists(file.Path) || Hashing.OfFile(file.Path) != file.Hash))
                .Select(file => Path.IsPathRooted(file.Path) ? Paths.ForDisplay(file.Path) : "wpmec's own set of models");
            var source = Paths.ForDisplay(Path.Combine(folder, FileName));
            return
            [
                .. changed
                    .Distinct()
                    .Select(name => $"{name} is no longer the one in {source}, so the results may differ from that folder's"),
            ];
        }
        catch (Exception exception) when (exception is InputException || TextFile.IsReadFailure(exception) || Json.IsMalformed(exception))
        {
            return [$"cannot compare the files with those in {FileName}: {exception.Message}"];
        }
    }

    public static void Write(Study study, StudyResults results, string studyKey, IEnumerable<string> commandLine) =>
        Json.WriteObject(study.Folder.PathOf(FileName), json =>
        {
            WriteOrigin(json, study);
            json.WriteString("name", results.Name);
            json.WriteString("description", results.Description);
            json.WriteString("study_key", studyKey);
            Json.WriteTexts(json, "command_line", commandLine);
            var observed = study
                .Runs.Where(run => run.Point.Settings.Commands.Any())
                .Select(run => study.Inputs.Read(run.Key))
                .Distinct()
                .SelectMany(list => list.Inputs)
                .Where(input => input.Kind == InputKind.File && InputLists.IsHash(input.State));
            Json.WriteList(json, "observed_files", observed.Distinct(), input => WriteFile(json, input.Path, input.State));
            Json.WriteTexts(json, "warnings", results.Warnings);
            Json.WriteList(json, "run_warnings", results.Runs.Where(run => run.Metrics.Warnings.Count > 0), run =>
            {
                json.WriteNumber("run", run.Run);
                Json.WriteTexts(json, "warnings", run.Metrics.Warnings);
            });
            Json.WriteTexts(json, "own_metrics", results.OwnMetrics.Select(metric => metric.Name));
            Json.WriteTexts(json, "hidden_metrics", results.HiddenMetrics.Order(StringComparer.Ordinal));
            json.WriteBoolean("wireless_power", results.HasWirelessPower);
            json.WriteBoolean("arrivals_at_any_time", results.HasArrivalsAtAnyTime);
            json.WriteNumber("layout_run", results.Layout.Run);
            json.WriteBoolean("random_layout", results.Layout.IsRandom);
            json.WriteNumber("width_m", results.Layout.Area.X);
            json.WriteNumber("height_m", results.Layout.Area.Y);
            if (results.UnstableLayout is { } layout)
            {
                // The area's far corner, then the access points. Its devices are in their table.
                Json.WriteList(json, "unstable_layout", layout.AccessPoints.Prepend(layout.Area), at =>
                {
                    json.WriteNumber("x_m", at.X);
                    json.WriteNumber("y_m", at.Y);
                });
            }

            void WriteAxis(Axis axis, int? baseline)
            {
                json.WriteString("key", axis.Key);
                json.WriteString("unit", axis.Unit);
                Json.WriteNumber(json, "baseline", baseline);
                Json.WriteTexts(json, "labels", axis.Labels);
                if (axis.Parts.Count > 0)
                {
                    Json.WriteList(json, "parts", axis.Parts, part => WriteAxis(part, baseline));
                }

                if (axis.Written is var (unit, numbers))
                {
                    json.WriteString("written_unit", unit);
                    Json.WriteTexts(json, "written", numbers.Select(Quantity.Format));
                }
            }

            Json.WriteList(json, "axes", results.Axes.Index(), axis =>
                WriteAxis(axis.Item, results.Baseline?.Axis == axis.Index ? results.Baseline.Value.Choice : null)
            );
            if (results.Search is { } search)
            {
                json.WritePropertyName("search");
                search.WriteTo(json);
            }

            json.WritePropertyName("figures");
            FreeForm.ToJson(Describer.ByPath.Describe(results.Figures))!.WriteTo(json);
        });

    /// <summary>The program and the files that a study's runs depend on.</summary>
    public static void WriteOrigin(Utf8JsonWriter json, Study study)
    {
        json.WriteString("product", Product);
        json.WriteString("product_version", ProductVersion);
        json.WriteNumber("format_version", ResultFolder.FormatVersion);
        json.WriteString(PlanKey, study.PlanKey);
        var plugins = study.Scenario.Points.SelectMany(point => point.Settings.Models).Select(choice => choice.Model.Plugin).Distinct();
        Json.WriteList(json, "plugins", plugins, plugin => WriteFile(json, NameOf(plugin), plugin.Hash));
        Json.WriteList(json, "files", study.Scenario.Files.All, file => WriteFile(json, file.Path, file.Hash));
    }

    private static void WriteFile(Utf8JsonWriter json, string path, string hash)
    {
        json.WriteString("path", path);
        json.WriteString("sha256", hash);
    }

    private static string NameOf(Plugin plugin) => plugin.IsOutside ? plugin.Source : Path.GetFileName(plugin.Source);
}
