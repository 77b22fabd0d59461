namespace Wpmec.Sim.Tests;

internal sealed class BoundTests : Sandbox
{
    private const string Pair =
        "access_points: {count: 1}\nchannel: {type: fixed, uplink: 1e-4, downlink: 1e-3}\narrivals: {type: constant, bits: 1000}\n";

    private const string Fading =
        "access_points: {positions: [[0, 0]]}\ndevices: {positions: [[1, 0]], max_offload_power: 0}\narrivals: constant";

    [Test]
    public void A_device_that_can_only_compute_needs_its_steady_cpu_energy_through_the_channel() =>
        Assert.That(
            Bound($"{Pair}devices: {{count: 1, max_offload_power: 0}}").Joules,
            Is.EqualTo(SteadyCpuJoules(1000) / (0.51 * 1e-3)).Within(0.5).Percent
        );

    [Test]
    public void A_device_that_can_only_upload_shares_its_access_point_with_wpt()
    {
        // Uploading in a share s of the slots needs the power P(s), and the other slots must harvest that.
        var joules =
            from k in Enumerable.Range(1, 9999)
            let share = k / 1e4
            let watts = (Math.Pow(2, 1000 * 1.1 / (1e5 * 0.01 * share)) - 1) * 1e-9 / 1e-4
            let wptShare = share * watts / (0.51 * 1e-3 * 3)
            where share + wptShare <= 1
            select wptShare * 3 * 0.01 + 1e-6 * 1000;

        Assert.That(Bound($"{Pair}devices: {{count: 1, max_cpu_frequency: 0}}").Joules, Is.EqualTo(joules.Min()).Within(0.5).Percent);
    }

    [Test]
    public void A_light_load_on_a_fixed_channel_is_as_exact([Values(5, 100, 200)] int bits) =>
        Assert.That(
            Bound($"{Pair}devices: {{count: 1, max_offload_power: 0}}", $"arrivals.bits={bits}").Joules,
            Is.EqualTo(SteadyCpuJoules(bits) / (0.51 * 1e-3)).Within(0.5).Percent
        );

    [Test]
    public void A_light_load_under_fading_is_charged_in_the_best_slots([Values(400, 600)] int bits, [Range(1, 3)] int seed)
    {
        // WPT in the slots whose fading exceeds t brings (1 + t)·e^−t of the mean harvest, in a share e^−t of the slots.
        var threshold = MathNet.Numerics.FindRoots.OfFunction(
            t => 0.51e-3 * 0.03 * (1 + t) * Math.Exp(-t) / SteadyCpuJoules(bits) - 1,
            0,
            30
        );
        var bound = EnergyBound.Compute(new RunBuilder(Settings(Fading, $"arrivals.bits={bits}"), seed), default);

        Assert.That(bound.Joules, Is.EqualTo(0.03 * Math.Exp(-threshold)).Within(4 * bound.StandardErrorJoules!.Value));
        Assert.That(bound.StandardErrorJoules / bound.Joules, Is.InRange(0.001, 0.02));
    }

    [Test]
    public void A_load_too_light_to_sample_is_declined([Range(1, 3)] int seed) =>
        Assert.That(
            EnergyBound.Compute(new RunBuilder(Settings(Fading, "arrivals.bits=20"), seed), default).Reason,
            Does.Contain("so light")
        );

    [TestCase("arrivals.bits=2400", "bound")]
    [TestCase("arrivals.bits=2600", "infeasible")]
    [TestCase("channel.downlink=0", "infeasible")]
    [TestCase("devices.max_cpu_frequency=90 MHz", "infeasible")]
    [TestCase("arrivals.scale=0", "bound")]
    public void A_load_beyond_constant_wpt_is_infeasible(string change, string status) =>
        Assert.That(
            Bound($"{Pair}devices: {{count: 1, max_offload_power: 0}}", change).Status,
            Is.EqualTo(status),
            "1.53 mW runs the CPU at 248 MHz."
        );

    [Test]
    public void A_load_near_capacity_is_as_exact([Values(2400, 2470, 2480)] int bits) =>
        Assert.That(
            Bound($"{Pair}devices: {{count: 1, max_offload_power: 0}}", $"arrivals.bits={bits}").Joules,
            Is.EqualTo(SteadyCpuJoules(bits) / (0.51 * 1e-3)).Within(0.2).Percent,
            "Constant WPT carries 2482.5 bits."
        );

    [Test]
    public void A_slow_cpu_needs_the_edge_for_the_rest_of_its_load_and_no_less_than_a_faster_one([Range(1, 2)] int seed)
    {
        double? Joules(string hertz) =>
            EnergyBound
                .Compute(new RunBuilder(Settings($"devices: {{max_cpu_frequency: {hertz}}}\narrivals: {{scale: 0.5}}"), seed), default)
                .Joules;

        Assert.That(Joules("50 MHz"), Is.GreaterThan(30 * (750 - 500) * 1e-6).And.GreaterThan(Joules("75 MHz")!));
    }

    [Test]
    public void Unlike_groups_have_a_bound_between_their_edge_energy_and_priced([Range(1, 3)] int seed)
    {
        var yaml = $$$"""
            seed: {{{seed}}}
            slots: 40_000
            warmup: 15_000
            scheduler: priced
            devices:
              - {count: 5, arrivals: {type: uniform, scale: 1.2}}
              - {count: 20, battery_capacity: 200 uJ, cycles_per_bit: 200, arrivals: {type: poisson, scale: 0.1}}
              - {count: 5, max_cpu_frequency: 0, arrivals: {type: constant, bits: 300}}
            """;
        var bound = EnergyBound.Compute(new RunBuilder(Settings(yaml), seed), default);

        Assert.That(bound.Joules, Is.GreaterThan(5 * 300 * 1e-6).And.LessThan(Run(yaml)[Metric.Energy]!));
    }

    [TestCase("harvester: logistic", "not linear")]
    [TestCase("channel: {mobility: {max_speed: 2}}", "moving devices")]
    [TestCase("channel: {type: gauss-markov, doppler: 0}", "no known long-run distribution")]
    [TestCase("arrivals: {type: trace, file: a.csv, repeat: true}", "no known long-run mean")]
    public void A_model_for_which_it_is_no_bound_is_declined(string yaml, string reason)
    {
        Write("a.csv", "slot,device,bits\n0,0,1");

        Wpmec("bound", Write("s.yaml", yaml)).Exited(2, "declined", reason);
    }

    [TestCase("network.swipt=true")]
    [TestCase("network.swipt=false")]
    [TestCase("timing={decision_delay: 2 ms, switch_time: 0.1 ms, harvest_usable: at_once}")]
    [TestCase("channel={type: gauss-markov, doppler: 20}")]
    public void No_stable_long_run_falls_below_the_bound(string change)
    {
        const string System =
            "slots: 40_000\nnetwork: {area: [7, 7]}\ndevices: {count: 8}\naccess_points: {count: 3}\narrivals: {scale: 0.7}\n";
        var bound = Bound(System, change).Joules!.Value;
        var runs = RandomScenarios.Schedulers.SkipLast(1).Select(scheduler => Run($"{System}scheduler: {scheduler}", change));
        var stable = runs.Where(metrics => metrics["backlog_bits"] < 0.002 * metrics["arrived_bits"])
            .Select(metrics => metrics[Metric.Energy])
            .ToList();

        Assert.That(stable, Has.Count.GreaterThan(2).And.All.GreaterThan(0.99 * bound));
        Assert.That(stable.Min(), Is.LessThan(1.2 * bound), "A bound far below every scheduler would show nothing.");
    }

    [Test]
    public void Summaries_and_energy_figures_show_the_bound()
    {
        Write("s.yaml", "slots: 200\ndevices: {count: 3}\nbound: true\nsweep: {arrivals.scale: [0.3, 0.6], scheduler: [lco, priced]}");
        var printed = Wpmec("bound", "s.yaml", "--json").Succeeded().Runs;
        Wpmec("run", "s.yaml", "--out", "out").Succeeded();

        Assert.That(
            Table("out/summary.csv").Select(row => Number(row["energy_bound_per_slot_j"])),
            Is.EqualTo(printed.Select(run => run.GetProperty("energy_bound_per_slot_j").GetDouble()))
        );
        Assert.That(printed.Select(run => run.GetProperty("standard_error_j").GetDouble()), Is.All.Positive);
        Assert.That(Read("out/figures/energy_per_slot_j-vs-arrivals.scale.svg"), Does.Contain("lower bound"));
    }

    private static double SteadyCpuJoules(double bits) => 1e-28 * Math.Pow(bits * 1000 / 0.01, 3) * 0.01;

    private BoundResult Bound(string yaml, params string[] overrides) =>
        EnergyBound.Compute(new RunBuilder(Settings(yaml, overrides), seed: 1), default);
}
