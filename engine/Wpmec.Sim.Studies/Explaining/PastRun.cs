using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>A run of a result folder, ready to be done again, and what the folder says of it. It only reads the folder.</summary>
internal sealed class PastRun
{
    private const double Rounding = 1e-9;

    private readonly Dictionary<string, double?> metrics = [];
    private string? fingerprint;
    private bool hasSameInputs;

    /// <exception cref="InputException">The folder has no such run, or its scenario no longer loads.</exception>
    public PastRun(string folder, int run, LoadOptions options)
    {
        var manifest = Manifest.Require(folder);
        if (manifest.TryGetProperty("search", out _))
        {
            throw new InputException(
                $"{folder} holds a search, whose runs are not those of its scenario.yaml; "
                    + $"run the scenario with the value in {ResultTables.Search}, as in wpmec run SCENARIO --set KEY=VALUE, and explain that run"
            );
        }

        var path = Path.Combine(folder, Publisher.ScenarioFile);
        Scenario = Load(path, options);
        var runs = RunPlan.Of(Scenario);
        Planned =
            run >= 0 && run < runs.Count
                ? runs[run]
                : throw new InputException($"there is no run {run}; {folder} has the runs 0 to {runs.Count - 1}");
        Changes = [.. Manifest.Differences(path, Scenario)];
        if (OtherChange(manifest, runs, path) is { } change)
        {
            Changes.Insert(0, change);
        }

        ReadRow(Path.Combine(folder, ResultTables.Failures), csv => Failure = csv.Text("reason"));
        ReadRow(Path.Combine(folder, ResultTables.Runs), csv =>
        {
            fingerprint = csv.Text("fingerprint");
            foreach (var metric in Metric.All.Where(metric => csv.Has(metric.Name)))
            {
                metrics[metric.Name] = csv.Number(metric.Name);
            }
        });
    }

    public Scenario Scenario { get; }

    public PlannedRun Planned { get; }

    /// <summary>Metrics change nothing in a run, so they are kept only where one may have made it fail.</summary>
    public RunSettings Settings => HasFinished ? Planned.Point.Settings with { Metrics = [] } : Planned.Point.Settings;

    /// <summary>A sentence for each input that is no longer what it was.</summary>
    public List<string> Changes { get; }

    /// <summary>Why it failed, if the folder lists it as failed.</summary>
    public string? Failure { get; private set; }

    public bool HasFinished => fingerprint is not null;

    /// <summary>How a second run's results differ from the folder's, or null if they do not.</summary>
    public string? Difference(RunMetrics again)
    {
        if (again.Fingerprint == fingerprint)
        {
            return null;
        }

        // Another release may round differently, and so have another fingerprint for the same course.
        // It may also define a metric anew, so only a plain total is compared.
        var differing = ((string[])[Metric.Energy, "arrived_bits", "local_bits", "offloaded_bits", "harvested_j", "spent_j", "battery_j"])
            .Select(name => (Name: name, Then: metrics.GetValueOrDefault(name), Now: again[name]))
            .FirstOrDefault(one => Math.Abs(one.Now - one.Then ?? 0) > Rounding * Math.Abs(one.Then ?? 0));
        return differing.Name is not null
                ? FormattableString.Invariant($"its {differing.Name} is {differing.Now:G10}, and was {differing.Then:G10}")
            : hasSameInputs ? "its fingerprint is another"
            : null;
    }

    private static Scenario Load(string path, LoadOptions options)
    {
        try
        {
            return ScenarioLoader.Load(path, options);
        }
        catch (InputException error)
        {
            throw new InputException($"the run cannot be done again, as its scenario does not load:\n{error.Message}");
        }
    }

    /// <summary>The key of the plan covers the engine and the settings, which the manifest's list of files does not.</summary>
    private string? OtherChange(JsonElement manifest, IReadOnlyList<PlannedRun> runs, string scenarioPath)
    {
        string? Text(string name) => manifest.TryGetProperty(name, out var value) ? value.ToString() : null;
        const string Effect = "so the results may differ from that folder's";
        hasSameInputs = Text(Manifest.PlanKey) == RunPlan.KeyOf(runs);
        return Text("product_version") is var version && version != Manifest.ProductVersion
                ? $"wpmec {version} wrote the folder, and this is wpmec {Manifest.ProductVersion}, {Effect}"
            : Text(Manifest.PlanKey) is null ? $"an earlier build of wpmec wrote the folder, {Effect}"
            : hasSameInputs || Changes.Count > 0 ? null
            : $"{scenarioPath} has been edited, or another build of wpmec wrote it, {Effect}";
    }

    private void ReadRow(string path, Action<CsvReader> read)
    {
        if (File.Exists(path))
        {
            CsvReader.EachRow(path, csv => (csv.Whole("run") == Planned.Index ? read : null)?.Invoke(csv));
        }
    }
}
