namespace Wpmec.Sim.Scenarios;

/// <summary>One combination of swept values.</summary>
/// <param name="Index">Its place in the sweep.</param>
/// <param name="Choices">Which value of each axis it takes.</param>
/// <param name="Settings">Its settings.</param>
internal sealed record SweepPoint(int Index, int[] Choices, RunSettings Settings);

/// <summary>A checked, immutable scenario with its sweep laid out.</summary>
internal sealed record Scenario
{
    public required string Name { get; init; }

    public required StudySettings Study { get; init; }

    public required IReadOnlyList<Axis> Axes { get; init; }

    public required IReadOnlyList<SweepPoint> Points { get; init; }

    /// <summary>The axis and the value that paired differences are taken against.</summary>
    public required (int Axis, int Choice)? Baseline { get; init; }

    /// <summary>The names of its metrics; null if the user's own code may add some as it runs.</summary>
    public required List<string>? MetricNames { get; init; }

    /// <summary>The scenario as one self-contained document that gives the same runs.</summary>
    public required string EffectiveYaml { get; init; }

    /// <summary>Settings that are valid but probably not meant, each with its place.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Whether some point's channel has controls or observations.</summary>
    public bool HasSteeredChannel { get; init; }

    public required NamedFiles Files { get; init; }

    public required ModelCatalog Catalog { get; init; }
}

/// <summary>What the command line adds to a scenario file.</summary>
internal sealed record LoadOptions
{
    /// <summary>Each as KEY=VALUE.</summary>
    public IReadOnlyList<string> Overrides { get; init; } = [];

    public IReadOnlyList<string> Plugins { get; init; } = [];

    public bool AllowsOutsideCode { get; init; } = true;

    public bool OptimisesPlugins { get; init; } = true;

    /// <summary>A scenario whose plugins and files are taken as they were read, so that points of both can be in one study.</summary>
    public Scenario? Sibling { get; init; }
}
