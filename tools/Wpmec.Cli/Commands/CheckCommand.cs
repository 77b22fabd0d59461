using System.Diagnostics;

namespace Wpmec.Cli;

internal sealed class CheckCommand : ScenarioCommand
{
    private const int Slots = 500;
    private const string CircuitPower = "circuit power";

    private const string Help = """
        Tests your model on awkward networks. It reports broken constraints, results that do not repeat, and the time per slot.

        Examples:
          wpmec check my-idea/Scheduler.cs
          wpmec check my-python-idea/scenario.yaml
        """;

    private static readonly string[] PaperSystem =
    [
        "sweep={}",
        "figures=[]",
        "metrics=[]",
        "baseline=null",
        "replications=1",
        $"slots={Slots}",
        "warmup=0",
        "access_points=[{}]",
        "cloud=null",
        "devices=[{}]",
        "network={swipt: true, access: tdma, shared_band: false, wpt_sources: 1, estimation_error: 0}",
        "timing={slot: 10 ms, decision_delay: 0, switch_time: 0, download_window: 0, harvest_usable: next_slot, channel_updates: 1}",
    ];

    private static readonly (string Name, string[] Changes)[] Cases =
    [
        ("the paper's network", []),
        ("one device, one AP", ["devices.count=1", "access_points.count=1"]),
        ("more APs than devices", ["devices.count=2", "access_points.count=6"]),
        ("empty batteries", ["access_points.max_wpt_power=0"]),
        ("full batteries", ["devices.initial_energy=100%"]),
        ("tiny batteries", ["devices.battery_capacity=2 uJ"]),
        ("no arrivals", ["arrivals.scale=0"]),
        ("overload", ["arrivals.scale=20"]),
        ("some zero gains", ["channel={type: rayleigh, range: 2 m}", "devices.initial_energy=50%"]),
        ("all gains zero", ["channel={type: rayleigh, range: 0}", "devices.initial_energy=50%"]),
        ("a device on an AP", ["devices.positions=[[5, 5], [0, 0]]", "access_points.positions=[[5, 5], [9, 9]]"]),
        (
            "unlike devices and APs",
            [
                "devices=[{count: 3}, {count: 3, max_cpu_frequency: 50 MHz, max_offload_power: 20 uW, cycles_per_bit: 500}]",
                "access_points=[{count: 1}, {count: 2, max_wpt_power: 1 W}]",
            ]
        ),
        ("no SWIPT", ["network.swipt=false"]),
        (
            "real timing",
            [
                "timing={decision_delay: 1 ms, switch_time: 0.2 ms, download_window: 1 ms}",
                "access_points.cpu_frequency=1 GHz",
                "devices.result_ratio=0.1",
            ]
        ),
        ("harvest usable at once", ["timing.harvest_usable=at_once"]),
        ("deadlines", ["devices={deadline: 25 ms, stop_when_done: true}"]),
        ("whole tasks", ["devices={offloading: binary, deadline: 100 ms}", "access_points.cpu_frequency=1 GHz"]),
        ("saturated queues", ["devices.arrivals=saturated"]),
        ("ambient and idle power", ["devices={ambient: {type: uniform}, idle_power: 2 uW}"]),
        (CircuitPower, ["devices.circuit_power=100 uW"]),
        ("FDMA, two sources", ["network={access: fdma, wpt_sources: 2}"]),
        ("NOMA on one band", ["network={access: noma, shared_band: true}"]),
        ("a moving, misjudged channel", ["timing.channel_updates=4", "network.estimation_error=3 dB"]),
    ];

    private readonly Terminal terminal;
    private readonly Argument<string> subject = new("PLUGIN")
    {
        Description =
            "A .cs file, a .dll, a folder of plugins, a bundled scheduler's name, or a scenario whose scheduler is to be checked.",
    };

    public CheckCommand(Terminal terminal)
        : base("check", Help)
    {
        this.terminal = terminal;
        Add(subject);
    }

    protected override int Execute(ParseResult parsed)
    {
        var (path, options) = (Locate(parsed.GetRequiredValue(subject)), LoadOptions(parsed));
        if (NamedFiles.IsScript(path))
        {
            throw new InputException($"{path} is a script; check the scenario whose scheduler runs it");
        }

        var isScenario =
            Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml" or ".json"
            || File.Exists(Path.Combine(path, Publisher.ScenarioFile));
        var isName = !isScenario && !Path.Exists(path) && !Path.HasExtension(path);
        options =
            isScenario ? options
            : isName ? options with { Overrides = [$"scheduler={path}", .. options.Overrides] }
            : options with { Plugins = [path, .. options.Plugins] };
        var scenarioPath = isScenario ? path : null;

        // A plugin's options mean nothing until its model is chosen.
        var loaded = LoadOne(scenarioPath, isScenario || isName ? options : options with { Overrides = [] });
        var outside = loaded.Catalog.OutsidePlugins.SelectMany(plugin => plugin.Models).ToList();
        var external = loaded.Points.SelectMany(point => point.Settings.Commands, (_, choice) => choice.Model);
        var models = outside.Union(external).DefaultIfEmpty(loaded.Points[0].Settings.Scheduler.Model).ToList();
        return models.ConvertAll(model => Check(model, loaded, scenarioPath, options)).Contains(false) ? ExitCode.RunFailed : ExitCode.Done;
    }

    private bool Check(ModelInfo model, Scenario loaded, string? scenarioPath, LoadOptions options)
    {
        // The model keeps the options that the scenario gives it, also where that is in a sweep.
        var chosen = loaded.Points.SelectMany(point => point.Settings.Models).FirstOrDefault(choice => choice.Model == model);
        var own = $"{model.Kind.Key}={YamlWriter.Flow(chosen is null ? Describer.Text(model.Name) : Describer.ByPath.Describe(chosen))}";

        // A scheduler that steers a channel cannot do without it.
        var keepsChannel = model.Kind == ModelKind.Channel || (model.Kind == ModelKind.Scheduler && loaded.HasSteeredChannel);
        var others = ModelKind
            .Single.Where(kind => kind != model.Kind)
            .Select(kind =>
                kind == ModelKind.Channel && keepsChannel
                    ? $"channel={YamlWriter.Flow(Describer.ByPath.Describe(loaded.Points[0].Settings.Channel))}"
                    : $"{kind.Key}={kind.DefaultModel}"
            );
        List<string[]> rows =
        [
            ["case", "result", "time per slot"],
        ];
        var problems = new List<string>();
        foreach (
            var (name, changes) in Cases.Where(one =>
                !keepsChannel || !one.Changes.Any(change => change.StartsWith("channel", StringComparison.Ordinal))
            )
        )
        {
            // The default scheduler refuses circuit power, which is no fault of a model of another kind.
            string[] helper = name == CircuitPower && model.Kind != ModelKind.Scheduler ? ["scheduler=priced"] : [];
            var caseOptions = options with { Overrides = [.. PaperSystem, own, .. others, .. helper, .. options.Overrides, .. changes] };
            try
            {
                var settings = LoadOne(scenarioPath, caseOptions).Points[0].Settings;
                var (first, second) = (Run(settings), Run(settings));
                var repeats = first.Fingerprint == second.Fingerprint;
                rows.Add([name, repeats ? "ok" : "DIFFERS", Units.Display(second.SecondsPerSlot, "s", "G3")]);
                if (!repeats)
                {
                    problems.Add(
                        $"{name}: two runs with one seed differ; draw only from the run's own random numbers, and keep no state between runs"
                    );
                }
            }
            catch (InputException error) when (rows.Count > 1)
            {
                rows.Add([name, "skipped", $"the model refuses it: {error.Message.Split('\n')[0]}"]);
            }
            catch (Exception failure) when (failure is RunFailedException or ModelSetupException)
            {
                terminal.Interrupt.ThrowIfCancellationRequested();
                rows.Add([name, "FAILED", ""]);
                var lacksLine = failure.InnerException is IndexOutOfRangeException or DivideByZeroException or OverflowException;
                problems.Add($"{name}: {(lacksLine ? FailureWithLines(scenarioPath, caseOptions) : null) ?? failure.Message}");
            }
        }

        terminal.Output.WriteLine($"{model}, {Slots} slots per case:");
        terminal.WriteTable(rows);
        terminal.Output.WriteLine($"\n{string.Join('\n', problems.DefaultIfEmpty("No problem found."))}\n");
        return problems.Count == 0;
    }

    /// <summary>Runs a case again with its .cs files unoptimised, so that every exception knows its line.</summary>
    private string? FailureWithLines(string? scenarioPath, LoadOptions options)
    {
        try
        {
            Run(LoadOne(scenarioPath, options with { OptimisesPlugins = false }).Points[0].Settings);
            return null;
        }
        catch (Exception failure) when (failure is RunFailedException or ModelSetupException)
        {
            return failure.Message;
        }
    }

    private (string Fingerprint, double SecondsPerSlot) Run(RunSettings settings)
    {
        using var setup = new RunBuilder(settings, settings.Seed, terminal.Interrupt).Build();
        var timer = new SlotTimer();
        var metrics = new SimulationRun(setup, timer).Run(cancellation: terminal.Interrupt);
        return (metrics.Fingerprint + string.Concat(metrics.Own.Where(own => !own.IsPublished)), timer.MedianSeconds);
    }

    /// <summary>The median leaves out a program's start and the compiler's first passes.</summary>
    private sealed class SlotTimer : IProbe
    {
        private readonly List<long> ends = [Stopwatch.GetTimestamp()];

        public double MedianSeconds =>
            ends.Zip(ends.Skip(1), (before, after) => (double)(after - before) / Stopwatch.Frequency)
                .Order()
                .ElementAt((ends.Count - 1) / 2);

        public void SlotEnded(SlotReport report) => ends.Add(Stopwatch.GetTimestamp());
    }
}
