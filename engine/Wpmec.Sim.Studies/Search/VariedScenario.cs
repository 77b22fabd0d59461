namespace Wpmec.Sim.Studies;

/// <summary>A scenario with keys that a search may set. A value goes in as one of a sweep does, and meets the same rules.</summary>
internal sealed class VariedScenario
{
    // Every value is bound at every point, so they are taken a few at a time to stay within the limits of a sweep.
    private const int ValuesPerLoad = 8;
    private const string NoBaseline = "baseline=null";

    private readonly string path;
    private readonly LoadOptions options;
    private readonly string[] unswept;
    private readonly SearchRange?[] rangeAt;

    /// <param name="path">The scenario file.</param>
    /// <param name="options">The command line's changes to it.</param>
    /// <param name="varied">Each as KEY=FROM..TO. A point takes the first whose key it has.</param>
    /// <exception cref="InputException">The scenario or a range is wrong.</exception>
    public VariedScenario(string path, LoadOptions options, IEnumerable<string> varied)
    {
        var keys = varied.Select(SearchRange.Split).ToList();
        (this.path, this.options) = (path, options);

        // The scenario may be incomplete without a varied key, so each starts at its lower end.
        var whole = LoadWithBaseline([.. keys.Select(one => Swept(one.Key, one.Ends[..1]))]);
        Scenario = Without(whole, key => keys.Exists(one => one.Key.Is(key)));
        this.options = options with { Sibling = whole };
        unswept = [NoBaseline, "figures=[]", .. keys.Select(one => $"sweep.{one.Key}=null")];
        rangeAt = new SearchRange?[Scenario.Points.Count];
        var warnings = new List<string>(Scenario.Warnings);
        foreach (var (key, ends) in keys)
        {
            var (loaded, axis, settings) = Sweep(key, ends);
            var range = SearchRange.Of(axis, ends);
            warnings.AddRange(loaded.Warnings);
            foreach (var point in Scenario.Points)
            {
                var differs = RunPlan.HashOf(settings(point, 0), loaded.Files) != RunPlan.HashOf(settings(point, 1), loaded.Files);
                rangeAt[point.Index] ??= differs ? range : null;
            }

            if (!rangeAt.Contains(range, ReferenceEqualityComparer.Instance))
            {
                throw new InputException($"--vary {key} applies to no sweep point: each is searched along the first key that it has");
            }
        }

        Scenario = Scenario with { Warnings = [.. warnings.Distinct()] };
    }

    /// <summary>Without the varied keys in its sweep.</summary>
    public Scenario Scenario { get; }

    public SearchRange? RangeAt(SweepPoint point) => rangeAt[point.Index];

    /// <summary>Binds values of one range at their points.</summary>
    public IEnumerable<(PointSearch Search, Probe Probe)> Bind(SearchRange range, IEnumerable<(PointSearch Search, double Value)> wanted)
    {
        foreach (var values in wanted.GroupBy(one => one.Value, one => one.Search).Chunk(ValuesPerLoad))
        {
            var (_, axis, settings) = Sweep(range.Key, [.. values.Select(value => range.Write(value.Key))]);
            foreach (var (index, value) in values.Index())
            {
                // A label is no number where the key also takes a matrix, or is a percentage of something that varies.
                var inSiUnits = Axis.Number(axis.Labels[index]) ?? range.AsRatioOrWatts(value.Key);
                foreach (var search in value)
                {
                    yield return (search, new Probe(value.Key, inSiUnits, settings(search.Point, index)));
                }
            }
        }
    }

    private static string Swept(string key, string[] values) => $"sweep.{key}=[{string.Join(", ", values)}]";

    /// <summary>Takes axes of one value out of the sweep, with the figures against them.</summary>
    private static Scenario Without(Scenario scenario, Func<string, bool> isVaried)
    {
        var kept = Enumerable.Range(0, scenario.Axes.Count).Where(axis => !isVaried(scenario.Axes[axis].Key)).ToList();
        return scenario with
        {
            Axes = kept.ConvertAll(axis => scenario.Axes[axis]),
            Points = [.. scenario.Points.Select(point => point with { Choices = [.. kept.Select(axis => point.Choices[axis])] })],
            Baseline = scenario.Baseline is var (compared, choice) ? (kept.IndexOf(compared), choice) : null,
            Study = scenario.Study with { Figures = [.. scenario.Study.Figures.Where(figure => !isVaried(figure.X ?? ""))] },
        };
    }

    /// <summary>A baseline that was a value of a varied key gives way to the default.</summary>
    private Scenario LoadWithBaseline(string[] changes)
    {
        try
        {
            return Load(changes);
        }
        catch (InputException error)
        {
            var loaded = Load([.. changes, NoBaseline]);
            return loaded with { Warnings = [$"{error.Message.Split(';')[0]} of this search, so it is left out", .. loaded.Warnings] };
        }
    }

    private Scenario Load(string[] changes)
    {
        try
        {
            return ScenarioLoader.Load(path, options with { Overrides = [.. options.Overrides, .. changes] });
        }
        catch (InputException error)
        {
            // The user did not write these overrides, so their places would mislead.
            var ours = changes.Select((_, index) => $"--set:{options.Overrides.Count + index + 1}:").ToList();
            var lines = error
                .Message.Split('\n')
                .Select(line =>
                    ours.Exists(place => line.StartsWith(place, StringComparison.Ordinal)) ? "--vary: " + line.Split(' ', 2)[1] : line
                );
            throw new InputException(string.Join('\n', lines.Distinct())) { IsLocated = error.IsLocated };
        }
    }

    private (Scenario Loaded, Axis Axis, Func<SweepPoint, int, RunSettings> Settings) Sweep(string key, string[] values)
    {
        var loaded = Load([.. unswept, Swept(key, values)]);
        var varied = loaded.Axes.ToList().FindIndex(axis => axis.Key.Is(key));
        return (loaded, loaded.Axes[varied], SettingsAt);

        RunSettings SettingsAt(SweepPoint point, int value) =>
            loaded.Points[Axis.IndexOf(loaded.Axes, [.. point.Choices[..varied], value, .. point.Choices[varied..]])].Settings;
    }
}
