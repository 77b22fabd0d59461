using static Wpmec.Sim.Scenarios.Planner;

namespace Wpmec.Sim.Scenarios;

/// <summary>Who handles a <see cref="Feature"/>. Everyone else refuses it, and everyone refuses one that is not listed.</summary>
/// <param name="By">A scheduler handles it if its decisions stay valid, and the bound if no stable scheduler can fall below it.</param>
/// <param name="WhyNot">What would go wrong for the others.</param>
internal sealed record Handling(Planner By, string? WhyNot = null)
{
    /// <summary>The schedulers that pass on the user's own decisions, which the kernel checks.</summary>
    public static readonly IReadOnlyList<string> Relays = ["external", "python", "trace"];

    private const Planner Schedulers =
        Proposed | Lco | Fo | Myopic | Priced | RoundRobin | MaxWeight | HarvestThenTransmit | Lodco | Edf | EqualShare | EarliestFinish;

    private const string SharedAccess = "several devices can upload to an access point at once, so a scheduler may do better";
    private const string LostHarvest = "it counts on a harvest that a busy device does not get";
    private const string Forwarding = "work can run at another server, so a scheduler may do better";
    private const string NoSpeeds = "it gives tasks no speeds, so none would run";
    private const string Tasks = "tasks can be dropped, so a scheduler may do better";

    public static IReadOnlyDictionary<string, Handling> Of { get; } =
        new Dictionary<string, Handling>
        {
            ["seed"] = new(Bound | Schedulers),
            ["replications"] = new(Bound | Schedulers),
            ["slots"] = new(Bound | Schedulers),
            ["warmup"] = new(Bound | Schedulers),
            ["network.area"] = new(Bound | Schedulers),
            ["network.bandwidth"] = new(Bound | Schedulers),
            ["network.swipt"] = new(Bound | Schedulers),
            ["network.access=fdma"] = new(Schedulers, SharedAccess),
            ["network.access=noma"] = new(Schedulers, SharedAccess),
            ["network.access=sdma"] = new(Schedulers, SharedAccess),
            ["network.combining=mr"] = new(Bound | Schedulers),
            ["network.combining=zf"] = new(Bound | Schedulers),
            ["access_points.height"] = new(Bound | Schedulers),
            ["access_points.antennas"] = new(Bound | Schedulers),
            ["access_points.beam=steered"] = new(Bound | Schedulers),
            ["network.shared_band"] = new(Bound | Schedulers),
            ["network.wpt_sources"] = new(Schedulers, "several access points can send power at once, so a scheduler may do better"),
            ["network.estimation_error"] = new(Bound | Schedulers),
            ["timing.slot"] = new(Bound | Schedulers),
            ["timing.decision_delay"] = new(Bound | Schedulers),
            ["timing.switch_time"] = new(Bound | Schedulers),
            ["timing.download_window"] = new(Bound | Schedulers),
            ["timing.downloads=scheduled"] = new(None, "it books no download windows, so no result would come back"),
            ["timing.harvest_usable=at_once"] = new(Bound | Schedulers),
            ["timing.channel_updates"] = new(Bound | Schedulers),
            ["access_points.count"] = new(Bound | Schedulers),
            ["access_points.positions"] = new(Bound | Schedulers),
            ["access_points.placement=grid"] = new(Bound | Schedulers),
            ["access_points.placement=uniform"] = new(Bound | Schedulers),
            ["access_points.max_wpt_power"] = new(Bound | Schedulers),
            ["access_points.noise_power"] = new(Bound | Schedulers),
            ["access_points.energy_per_cycle"] = new(Bound | Schedulers),
            ["access_points.cpu_frequency"] = new(Bound | Schedulers),
            ["access_points.download_power"] = new(Bound | Schedulers),
            ["devices.count"] = new(Bound | Schedulers),
            ["devices.positions"] = new(Bound | Schedulers),
            ["devices.placement=covering"] = new(Bound | Schedulers),
            ["devices.placement=grid"] = new(Bound | Schedulers),
            ["devices.battery_capacity"] = new(Bound | Schedulers),
            ["devices.initial_energy"] = new(Bound | Schedulers),
            ["devices.max_cpu_frequency"] = new(Bound | Schedulers),
            ["devices.max_offload_power"] = new(Bound | Schedulers),
            ["devices.cpu_energy_coefficient"] = new(Bound | Schedulers),
            ["devices.cycles_per_bit"] = new(Bound | Schedulers),
            ["devices.overhead"] = new(Bound | Schedulers),
            ["devices.result_ratio"] = new(Bound | Schedulers),
            ["devices.deadline"] = new(Schedulers, Tasks),
            ["devices.offloading=binary"] = new(Schedulers, Tasks),
            ["devices.stop_when_done"] = new(Schedulers, Tasks),
            ["devices.circuit_power"] = new(
                Bound | Lco | Priced | RoundRobin | MaxWeight | Edf | EqualShare | EarliestFinish,
                "its uploads would overdraw the batteries"
            ),
            ["arrivals.scale"] = new(Bound | Schedulers),
            ["arrivals.at=any_time"] = new(Schedulers, "it is derived for work that arrives at the ends of slots"),
            [Feature.OnDemand] = new(None, "it asks for no samples, so nothing would arrive"),
            ["network.rate_margin"] = new(Schedulers),
            ["access_points.duplex=full"] = new(Schedulers & ~HarvestThenTransmit, "it counts on uploads that wait for the WPT"),
            ["access_points.self_interference"] = new(Schedulers),
            ["devices.restart_level"] = new(Schedulers),
            ["devices.swipt"] = new(Bound | Schedulers),
            ["devices.harvest_while_sending"] = new(Schedulers & ~HarvestThenTransmit, LostHarvest),
            ["devices.harvest_while_computing"] = new(Schedulers & ~HarvestThenTransmit, LostHarvest),
            ["devices.compute_while_sending"] = new(Schedulers),
            ["devices.power_split"] = new(Schedulers),
            ["devices.conversion_noise"] = new(Schedulers),
            ["devices.receive_power"] = new(None, "it keeps no energy for receiving, so the downloads would overdraw the batteries"),
            ["devices.backscatter_power"] = new(Schedulers),
            ["devices.idle_power"] = new(Bound | Schedulers),
            ["arrivals.cycles_per_bit"] = new(Bound | Schedulers),
            ["arrivals.deadline"] = new(Schedulers, Tasks),
            ["devices.buffer"] = new(Schedulers, Tasks),
            ["devices.buffer_tasks"] = new(Schedulers, Tasks),
            ["devices.when_full=drop_old"] = new(Bound | Schedulers),
            ["access_points.cores"] = new(Bound | Schedulers),
            ["access_points.sharing=tasks"] = new(Bound | Schedulers),
            ["access_points.sharing=devices"] = new(Bound | Schedulers),
            ["access_points.sharing=scheduler"] = new(None, NoSpeeds),
            ["access_points.cpu_energy_coefficient"] = new(Bound | Schedulers),
            ["access_points.backhaul"] = new(Schedulers, Forwarding),
            ["access_points.backhaul.rate"] = new(Schedulers, Forwarding),
            ["access_points.backhaul.latency"] = new(Schedulers, Forwarding),
            ["access_points.backhaul.energy_per_bit"] = new(Schedulers, Forwarding),
            ["access_points.forward_above"] = new(Schedulers, Forwarding),
            ["cloud"] = new(Schedulers, Forwarding),
            ["cloud.energy_per_cycle"] = new(Schedulers, Forwarding),
            ["cloud.cpu_frequency"] = new(Schedulers, Forwarding),
            ["cloud.cores"] = new(Schedulers, Forwarding),
            ["cloud.sharing=tasks"] = new(Schedulers, Forwarding),
            ["cloud.sharing=devices"] = new(Schedulers, Forwarding),
            ["cloud.sharing=scheduler"] = new(None, NoSpeeds),
            ["cloud.cpu_energy_coefficient"] = new(Schedulers, Forwarding),
            ["devices.mobility"] = new(Schedulers, "moving devices have no known long-run distribution of gains"),
        };

    public static Planner PlannerOf(string scheduler) => Array.Find(Enum.GetValues<Planner>(), planner => NameOf(planner) == scheduler);

    /// <summary>Whether a scheduler's decisions are the user's own.</summary>
    public static bool IsUsers(ModelInfo scheduler) => scheduler.Plugin.IsOutside || Relays.Contains(scheduler.Name);

    /// <summary>Why the bound does not hold for a run's keys, or null.</summary>
    public static string? BoundRefusal(RunSettings settings) =>
        FirstUnhandled(Bound, settings) is var (feature, handling) ? $"the bound does not handle {feature}{handling.Reason}" : null;

    /// <summary>Why a run's scheduler cannot take it, or null. A scheduler from outside declares nothing, and takes every run.</summary>
    public static string? SchedulerRefusal(RunSettings settings)
    {
        var model = settings.Scheduler.Model;
        if (IsUsers(model) || FirstUnhandled(PlannerOf(model.Name), settings) is not var (feature, handling))
        {
            return null;
        }

        var others = Enum.GetValues<Planner>().Where(planner => (planner & handling.By & ~Bound) != None).Select(NameOf);
        return $"it does not handle {feature}{handling.Reason}; leave that key at its default, or use {string.Concat(others.Select(name => name + ", "))}"
            + $"{(handling.By is None or Bound ? "" : "or ")}a scheduler of your own";
    }

    private string Reason => WhyNot is null ? "" : $": {WhyNot}";

    private static string NameOf(Planner planner) => OptionInfo.Word(planner).Replace('_', '-');

    private static (string Feature, Handling Handling)? FirstUnhandled(Planner planner, RunSettings settings)
    {
        foreach (var feature in Feature.UsedBy(settings))
        {
            var handling = Of.GetValueOrDefault(feature) ?? new Handling(None);
            if ((handling.By & planner) == None)
            {
                return (feature, handling);
            }
        }

        return null;
    }
}
