namespace Wpmec.Sim.Scenarios;

/// <summary>From a file to a checked <see cref="Scenario"/>.</summary>
internal static class ScenarioLoader
{
    /// <exception cref="InputException">With every error found, a line each.</exception>
    public static Scenario Load(string path, LoadOptions options)
    {
        var errors = new Errors();
        var root = ScenarioFile.Read(path, errors);
        var scenario = Load(root, Path.GetFileNameWithoutExtension(path), options, errors);
        return root.Entries.Count > 0
            ? scenario
            : scenario with
            {
                Warnings = [root.Place.Describe("the file is empty, so every key has its default"), .. scenario.Warnings],
            };
    }

    /// <summary>The default scenario with the command line's overrides and plugins.</summary>
    public static Scenario LoadDefault(LoadOptions options) =>
        Load(new Mapping(new Place("--set", Environment.CurrentDirectory), []), "default", options, new Errors());

    private static Scenario Load(Mapping root, string fileName, LoadOptions options, Errors errors)
    {
        var overrides = ScenarioFile.ReadOverrides(options.Overrides, errors).ToLookup(change => change.Path.Parts[0].Is("plugins"));
        root = overrides[true]
            .Aggregate(root, (changed, change) => Overrides.Set(changed, change.Path, change.Value, catalog: null, errors));
        var catalog = options.Sibling?.Catalog ?? LoadPlugins(root["plugins"], options, errors);
        root = overrides[false]
            .Aggregate(root, (changed, change) => ScenarioFile.Override(changed, change.Path, change.Value, catalog, errors));

        var files = options.Sibling?.Files ?? new NamedFiles(options.AllowsOutsideCode);
        var binder = new Binder(catalog, errors, files);
        var study = binder.Bind<StudySettings>(root);
        if (binder.FailedKeys.Contains("version"))
        {
            throw errors.Fatal(
                root["version"]!.Place,
                $"this wpmec reads scenarios of version {StudySettings.FormatVersion}; a later version needs a later wpmec"
            );
        }

        binder.RefuseUnknownKeys(
            root,
            "",
            [.. OptionInfo.Of(typeof(StudySettings)).Concat(OptionInfo.Of(typeof(RunSettings))).Select(option => option.Key)]
        );
        var grid = new SweepGrid(root, study.Sweep, catalog, errors);
        if (!binder.FailedKeys.Contains("figures"))
        {
            StudyChecks.CheckFigures(
                study,
                [.. grid.Axes.SelectMany(axis => (axis.Parts ?? []).Prepend(axis), (_, part) => part.Path.ToString())],
                root,
                errors
            );
        }

        var points = new SweepPoint[grid.Count];
        var checks = new PointChecks(errors);

        // A mistake nearly always shows in the outline, so a large sweep is refused without visiting all of it.
        BindPoints(grid.Outline(), points, grid, binder, checks, errors);
        foreach (var (index, axis) in grid.Axes.Index().Where(axis => axis.Item.Values.Count > 2 * SweepGrid.EndOfAxis))
        {
            var twins = axis.LikelyRepeat();
            Axis.Describe(
                axis with
                {
                    Values = [.. twins.Select(choice => axis.Values[choice])],
                    Parts = null,
                },
                twin => points.OfType<SweepPoint>().Where(point => point.Choices[index] == twins[twin]).Select(point => point.Settings),
                errors
            );
            errors.ThrowIfAny();
        }

        if (grid.Axes.All(SweepGrid.OutlineShowsNames) && study.Baseline is [var letter, ..] && char.IsLetter(letter))
        {
            StudyChecks.FindBaseline(study, DescribeAxes(grid, points, errors: null), root, errors);
            errors.ThrowIfAny();
        }

        BindPoints(Enumerable.Range(0, grid.Count), points, grid, binder, checks, errors);
        var axes = DescribeAxes(grid, points, errors);
        var baseline = StudyChecks.FindBaseline(study, axes, root, errors);
        var metricNames = StudyChecks.MetricNames(points, checks.PublishedNames);
        StudyChecks.CheckFigureMetrics(study, metricNames, root, errors);
        errors.ThrowIfAny();

        study = study with { Name = study.Name ?? fileName, Plugins = [.. catalog.OutsidePlugins.Select(plugin => plugin.Source)] };
        return new Scenario
        {
            Name = study.Name,
            Study = study,
            Axes = axes,
            Points = points,
            Baseline = baseline,
            MetricNames = metricNames,
            EffectiveYaml = EffectiveScenario.Write(root, study, points, grid.Keys, files),
            Warnings =
            [
                .. checks.Warnings,
                .. files.All.SelectMany(file => file.Warnings.Lines),
                .. new Pitfalls(root, grid.Keys, points, catalog).Find(),
                .. new StudyPitfalls(root, study, points, checks.HasTasks).Find(checks.HasSteeredChannel),
            ],
            HasSteeredChannel = checks.HasSteeredChannel,
            Files = files,
            Catalog = catalog,
        };
    }

    private static ModelCatalog LoadPlugins(Node? named, LoadOptions options, Errors errors)
    {
        var paths = ((named as Sequence)?.Items ?? (named is null ? [] : [named]))
            .OfType<Scalar>()
            .Where(path => path is { IsNull: false, Text.Length: > 0 })
            .Concat(
                options.Plugins.Select(
                    (path, index) => new Scalar(new Place("--plugins", Environment.CurrentDirectory, Line: index + 1), path)
                )
            )
            .ToList();
        if (paths.Count > 0 && !options.AllowsOutsideCode)
        {
            throw errors.Fatal(
                paths[0].Place,
                $"the plugin {Errors.Quote(paths[0].Text)} is outside code, which --no-outside-code refuses"
            );
        }

        // Without its plugins, every model that a scenario takes from them would be reported as unknown.
        var errorsBefore = errors.Count;
        var catalog = new ModelCatalog(paths, errors, options.OptimisesPlugins);
        if (errors.Count > errorsBefore)
        {
            errors.ThrowIfAny();
        }

        return catalog;
    }

    private static void BindPoints(
        IEnumerable<int> indexes,
        SweepPoint[] points,
        SweepGrid grid,
        Binder binder,
        PointChecks checks,
        Errors errors
    )
    {
        var relative = new RelativeValues(binder, errors, checks.Warn);
        foreach (var index in indexes.Where(index => points[index] is null))
        {
            var choices = grid.ChoicesAt(index);
            var root = relative.Resolve(grid.RootAt(choices));
            var settings = Geography.Settle(binder.Bind<RunSettings>(root), root, binder.FailedKeys, errors);
            points[index] = new SweepPoint(index, choices, settings);
            checks.Check(settings, root, binder.FailedKeys);
            if ((long)grid.Count * settings.Replications > Limits.Runs)
            {
                throw errors.Fatal(
                    root["replications"]!.Place,
                    $"{grid.Count} points with {settings.Replications} replications make more than {Limits.Runs} runs, the limit"
                );
            }
        }

        errors.ThrowIfAny();
    }

    private static List<Axis> DescribeAxes(SweepGrid grid, SweepPoint[] points, Errors? errors)
    {
        var axes = new List<Axis>();
        foreach (var (index, axis) in grid.Axes.Index())
        {
            var byChoice = points.OfType<SweepPoint>().ToLookup(point => point.Choices[index], point => point.Settings);
            axes.Add(Axis.Describe(axis, choice => byChoice[choice], errors));
        }

        return axes;
    }
}
