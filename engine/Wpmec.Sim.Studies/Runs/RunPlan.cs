namespace Wpmec.Sim.Studies;

/// <param name="Index">Its number in the results.</param>
/// <param name="Point">Its sweep point.</param>
/// <param name="Seed">The seed of its replication.</param>
/// <param name="Key">A hash of all that its results depend on.</param>
internal sealed record PlannedRun(int Index, SweepPoint Point, long Seed, string Key)
{
    /// <summary>Roughly proportional to the time that it takes.</summary>
    public long Work => Point.Settings.Slots * WorkPerSlot;

    public long WorkPerSlot =>
        30
        + Point.Settings.Devices.Sum(group => (long)((IGroup)group).Size)
            * (2 + Point.Settings.AccessPoints.Sum(group => ((IGroup)group).Size));

    /// <summary>Its swept values and its seed, for a message.</summary>
    public string Describe(Scenario scenario) =>
        $"{string.Concat(scenario.Axes.Zip(Point.Choices, (axis, choice) => $"{axis.Key} = {axis.Labels[choice]}, "))}seed {Seed}";

    /// <exception cref="RunFailedException">A model broke a rule or threw.</exception>
    public RunMetrics Execute(
        Func<RunSetup, Recorder>? recorder,
        Action<long>? progress,
        CancellationToken cancellation,
        string? inputListPath = null
    )
    {
        try
        {
            using var setup = new RunBuilder(Point.Settings, Seed, cancellation) { InputListPath = inputListPath }.Build();
            using var recording = recorder?.Invoke(setup);
            var paths = AccessPointPaths.Of(setup);
            var metrics = recording?.Run(paths, progress, cancellation) ?? new SimulationRun(setup, paths).Run(progress, cancellation);
            return paths?.Moved is { Count: > 0 } moved ? metrics with { Paths = moved } : metrics;
        }
        catch (ModelSetupException failure)
        {
            throw new RunFailedException(failure.Message, failure.InnerException);
        }
        catch (OutOfMemoryException)
        {
            throw new RunFailedException("the run does not fit in memory; use fewer jobs, or a smaller network");
        }
    }
}

/// <summary>Lists a scenario's runs in their fixed order: by sweep point, then by replication.</summary>
internal static class RunPlan
{
    private static readonly string Engine = string.Join(
        ',',
        new[]
        {
            typeof(Vectors.Simd),
            typeof(Physics),
            typeof(Table),
            typeof(Pricing.PricedSlot),
            typeof(SimulationRun),
            typeof(Scenario),
            typeof(RunPlan),
        }.Select(type => type.Module.ModuleVersionId)
    );

    public static IReadOnlyList<PlannedRun> Of(Scenario scenario)
    {
        var runs = new List<PlannedRun>();
        foreach (var point in scenario.Points)
        {
            var settings = HashOf(point.Settings, scenario.Files);
            for (var replication = 0; replication < point.Settings.Replications; replication++)
            {
                runs.Add(
                    new PlannedRun(runs.Count, point, point.Settings.Seed + replication, KeyOf(settings, point.Settings.Seed + replication))
                );
            }
        }

        return runs;
    }

    public static string KeyOf(string settingsHash, long seed) => Hashing.OfText($"{settingsHash} {seed}")[..32];

    public static string KeyOf(IEnumerable<PlannedRun> runs) => Hashing.OfText(string.Concat(runs.Select(run => run.Key)))[..16];

    /// <summary>
    /// Covers the engine, the plugins, the settings but for seed and replications, and the contents of files but not their places.
    /// A command's folder counts, as the same words find other files elsewhere.
    /// </summary>
    public static string HashOf(RunSettings settings, NamedFiles files)
    {
        var describer = new Describer(outside =>
            Describer.Text(
                outside is ExternalCommand command
                    ? string.Join(
                        '\n',
                        command
                            .Words.Append(command.Folder)
                            .Concat(files.FilesOf(command).Select(file => $"{Path.GetFileName(file.Path)} {file.Hash}"))
                    )
                    : ((InputFile)outside).Hash
            )
        );
        var plugins = settings.Models.Select(choice =>
            choice.Model.Plugin.Identity + string.Concat(files.DeclaredBy(choice).Select(file => $" {((InputFile)file).Hash}"))
        );
        return Hashing.OfText(
            $"{Engine}\n{string.Join(',', plugins)}\n{YamlWriter.Flow(describer.Describe(settings with { Seed = 0, Replications = 1 }))}"
        );
    }
}
