namespace Wpmec.Sim.Studies;

/// <summary>
/// The bundled models and options for which the bound holds. Every other is declined, whatever it inherits from these.
/// A model from outside speaks for itself, through the plugin contract.
/// </summary>
internal static class BoundedModels
{
    private const string NoMean = "it has no known long-run mean, and the bound is one on the long run";
    private const string NoDistribution = "it has no known long-run distribution to sample";
    private const string NotLinear = "it is not linear, so WPT at less than full power may do better";
    private const string Steered = "a scheduler can change the gains, and so may do better";
    private const string Ambient = "devices have ambient energy, so a scheduler may do better";

    private static readonly string[] Geometry =
    [
        "uplink_gain",
        "downlink_gain",
        "path_loss_exponent",
        "min_distance",
        "range",
        "shadowing",
        "reciprocal",
    ];

    // The bound itself declines cycles that are not constant.
    private static readonly string[] AnyArrivals = ["scale", "cycles_per_bit"];

    /// <summary>Each model with the options that may leave their defaults, named as a <see cref="Feature"/> is.</summary>
    public static IReadOnlyDictionary<string, string[]> Handled { get; } =
        new Dictionary<string, string[]>
        {
            ["channel 'rayleigh'"] = Geometry,
            ["channel 'rician'"] = [.. Geometry, "k_factor"],
            ["channel 'gauss-markov'"] = [.. Geometry, "k_factor", "doppler"],
            ["channel 'jakes'"] = [.. Geometry, "k_factor", "doppler"],
            ["channel 'fixed'"] = [.. Geometry, "uplink", "downlink"],
            ["arrivals 'uniform'"] = [.. AnyArrivals, "min", "max"],
            ["arrivals 'constant'"] = [.. AnyArrivals, "bits"],
            ["arrivals 'exponential'"] = [.. AnyArrivals, "mean"],
            ["arrivals 'poisson'"] = [.. AnyArrivals, "tasks_per_slot", "task_size"],
            ["arrivals 'bernoulli'"] = [.. AnyArrivals, "probability", "task_size"],
            ["arrivals 'periodic'"] = [.. AnyArrivals, "bits", "period_slots", "first_slot", "staggered"],
            ["arrivals 'on-off'"] = [.. AnyArrivals, "bits", "mean_on_slots", "mean_off_slots"],
            ["harvester 'linear'"] = ["efficiency"],
            ["ambient 'none'"] = [],
        };

    /// <summary>The models and options that are known to break it, and how.</summary>
    public static IReadOnlyDictionary<string, string> Declined { get; } =
        new Dictionary<string, string>
        {
            ["channel.mobility"] = "moving devices have no known long-run distribution of gains",
            ["channel.flight"] = Steered,
            ["channel.surface"] = Steered,
            ["arrivals.at=any_time"] = "it is derived for work that arrives at the ends of slots",
            ["arrivals.deadline"] = "tasks can be dropped, so a scheduler may do better",
            ["channel 'trace'"] = NoDistribution,
            ["channel 'log'"] = NoDistribution,
            ["channel 'python'"] = NoDistribution,
            ["arrivals 'on-demand'"] = NoMean,
            ["arrivals 'saturated'"] = NoMean,
            ["arrivals 'trace'"] = NoMean,
            ["arrivals 'log'"] = NoMean,
            ["arrivals 'python'"] = NoMean,
            ["harvester 'logistic'"] = NotLinear,
            ["harvester 'piecewise'"] = NotLinear,
            ["harvester 'curve'"] = NotLinear,
            ["ambient 'constant'"] = Ambient,
            ["ambient 'uniform'"] = Ambient,
            ["ambient 'on-off'"] = Ambient,
            ["ambient 'trace'"] = Ambient,
            ["ambient 'log'"] = Ambient,
            ["ambient 'python'"] = Ambient,
        };

    /// <summary>Why the bound does not hold for the models that a run's devices use, or null.</summary>
    public static string? Refusal(RunSettings settings) =>
        settings
            .Devices.Where(group => ((IGroup)group).Size > 0)
            .SelectMany(group =>
                new[] { group.Ambient ?? settings.Ambient, group.Arrivals ?? settings.Arrivals, group.Harvester ?? settings.Harvester }
            )
            .Append(settings.Channel)
            .Where(choice => !choice.Model.Plugin.IsOutside)
            .SelectMany(Unhandled)
            .Select(name => $"the bound does not handle {name}{(Declined.TryGetValue(name, out var reason) ? $": {reason}" : "")}")
            .FirstOrDefault();

    private static IEnumerable<string> Unhandled(ModelChoice choice) =>
        Handled.TryGetValue(choice.Model.ToString(), out var options)
            ? new[] { choice.Options, choice.Common }
                .OfType<object>()
                .SelectMany(record => Feature.UsedIn(record))
                .Except(options)
                .Select(option => $"{choice.Model.Kind.Key}.{option}")
            : [choice.Model.ToString()];
}
