namespace Wpmec.Sim.Scenarios;

/// <summary>Reads figures that are given outside a scenario, each as YAML or JSON.</summary>
internal static class FigureList
{
    /// <param name="texts">One for each figure.</param>
    /// <param name="source">Where they are from, for messages.</param>
    /// <param name="has">What the study has to draw, unless the figures have been checked before.</param>
    /// <exception cref="InputException">With every error found, a line each.</exception>
    public static IReadOnlyList<FigureSettings> Read(
        IEnumerable<string> texts,
        string source,
        (IReadOnlyList<Axis> Axes, List<string> Metrics)? has = null
    )
    {
        var (errors, place) = (new Errors(), new Place(source, Environment.CurrentDirectory));
        var figures = new Sequence(place, [.. texts.Select(text => YamlReader.Read(text, place, errors) ?? new Mapping(place, []))]);
        var root = new Mapping(place, [new Entry("figures", place, figures)]);

        // A figure names no model, and a report must not need the plugins.
        var study = new Binder(catalog: null!, errors, new NamedFiles(allowsOutsideCode: false)).Bind<StudySettings>(root);
        errors.ThrowIfAny();
        if (has is var (axes, metrics))
        {
            var keys = axes.SelectMany(axis => axis.Parts.Prepend(axis), (_, part) => part.Key);
            StudyChecks.CheckFigures(study with { Record = Enum.GetValues<Series>() }, [.. keys], root, errors);
            errors.ThrowIfAny();
            StudyChecks.CheckFigureMetrics(study, metrics, root, errors);
            errors.ThrowIfAny();
        }

        return study.Figures;
    }
}
