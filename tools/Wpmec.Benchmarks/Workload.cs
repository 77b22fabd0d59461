namespace Wpmec.Benchmarks;

/// <summary>The default scenario with some overrides.</summary>
internal sealed class Workload(params string[] overrides)
{
    private readonly Sim.Studies.Nursery nursery = new();
    private readonly RunSettings settings = ScenarioLoader.LoadDefault(new LoadOptions { Overrides = overrides }).Points[0].Settings;

    public RunSetup Build() => new RunBuilder(settings, settings.Seed).Build();

    public string Run()
    {
        using var setup = Build();
        return new SimulationRun(setup).Run(_ => nursery.CollectIfDue()).Fingerprint;
    }
}
