using Wpmec.Sim.Studies;

namespace Wpmec.Sim;

/// <summary>Lets a unit test build a slot, ask a scheduler about it, and have the kernel check the decision.</summary>
public sealed class Workbench : IDisposable
{
    private readonly RunSetup setup;
    private readonly Slot opening;

    /// <summary>Builds the network of a scenario's first replication.</summary>
    /// <param name="scenarioPath">A scenario file without a sweep, or null for the default scenario. Its scheduler is not used.</param>
    /// <param name="overrides">Each as for <c>--set</c>, such as <c>devices.count=2</c>.</param>
    /// <exception cref="InputException">The scenario is wrong.</exception>
    public Workbench(string? scenarioPath, IEnumerable<string>? overrides = null)
        : this(Load(scenarioPath, overrides), seed: null, default) { }

    internal Workbench(RunSettings settings, long? seed, CancellationToken cancellation)
    {
        var builder = new RunBuilder(settings, seed ?? settings.Seed, cancellation);
        setup = builder.Build(new Named<IScheduler>("no scheduler", new NeverAsked()));
        Context = builder.Context("scheduler");
        var run = new SimulationRun(setup);
        run.RunUntilDecision();
        opening = run.View;
    }

    /// <summary>What a scheduler's constructor takes.</summary>
    public RunContext Context { get; }

    /// <summary>The run's first slot with some fields changed. A backlog at a device that keeps tasks is one new task, unless tasks are given.</summary>
    /// <param name="fields">
    /// Each is a field of a slot, by its name in the reference. An array takes one value for all, or all its values,
    /// with a gain at <c>ap * deviceCount + device</c>. A list takes one item each time that it is named.
    /// </param>
    /// <exception cref="ArgumentException">No run of this scenario can have such a slot.</exception>
    public Slot NewSlot(params (string Name, double[] Values)[] fields) => ArrangedSlot.From(opening, setup, fields);

    /// <summary>A decision to do nothing, for a scheduler to fill in.</summary>
    public Decision NewDecision() => new(setup.Network.Devices.Count);

    /// <summary>Runs one slot from that state, and returns the kernel's message for the first rule that the decision breaks, or null.</summary>
    /// <exception cref="ArgumentException">The slot or the decision is of another network.</exception>
    public string? Violation(Slot slot, Decision decision) =>
        slot.Network == setup.Network && decision.CpuHertz.Length == setup.Network.Devices.Count
            ? SlotTrial.Violation(setup, slot, decision)
            : throw new ArgumentException("The slot and the decision must come from this workbench.");

    /// <summary>Disposes of the scenario's models.</summary>
    public void Dispose() => setup.Dispose();

    /// <summary>Where the caller decides, the scenario's scheduler must not refuse a system that it cannot plan for.</summary>
    internal static Scenario LoadForOwnScheduler(Func<LoadOptions, Scenario> load, LoadOptions options)
    {
        try
        {
            return load(options);
        }
        catch (InputException error) when (error.Message.Contains(": scheduler '", StringComparison.Ordinal))
        {
            var others = options.Overrides.Where(change => !change.Split('=', '.')[0].Is("scheduler"));
            return load(options with { Overrides = [.. others, "scheduler={type: python, id: client}"] });
        }
    }

    private static RunSettings Load(string? path, IEnumerable<string>? overrides) =>
        LoadForOwnScheduler(
            options => path is null ? ScenarioLoader.LoadDefault(options) : ScenarioLoader.Load(path, options),
            new LoadOptions { Overrides = [.. overrides ?? []] }
        ).Points
            is [var only]
            ? only.Settings
            : throw new InputException("a workbench has one network; choose one point of the sweep, or drop it with the override sweep={}");

    private sealed class NeverAsked : IScheduler
    {
        public void Decide(Slot slot, Decision decision) => throw new InvalidOperationException("The run stops before its first decision.");
    }
}
