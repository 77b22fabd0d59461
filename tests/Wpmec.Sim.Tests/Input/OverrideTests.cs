namespace Wpmec.Sim.Tests;

internal sealed class OverrideTests : Sandbox
{
    [TestCase("scheduler: {V: 5, placeholders: no}", "scheduler.type=lco", "scheduler: {type: lco, V: 5}")]
    [TestCase("scheduler: {V: 5}", "scheduler.type=priced", "scheduler: priced")]
    [TestCase("scheduler: {V: 5}", "scheduler=lco", "scheduler: lco")]
    [TestCase("scheduler: {V: 5}", "scheduler={type: proposed, r: 1}", "scheduler: {V: 5, r: 1}")]
    [TestCase("scheduler: lco", "scheduler.v=5", "scheduler: {type: lco, V: 5}")]
    [TestCase("devices: {count: 9}", "devices.positions=[[1, 2]]", "devices: {positions: [[1, 2]]}")]
    [TestCase("devices: [{count: 1}, {count: 2}]", "devices.overhead=2", "devices: [{count: 1, overhead: 2}, {count: 2, overhead: 2}]")]
    [TestCase("devices: [{count: 1}, {count: 2}]", "devices[1].count=4", "devices: [{count: 1}, {count: 4}]")]
    [TestCase("sweep: {scheduler: [lco, fo]}", "scheduler.type=myopic", "scheduler: myopic")]
    [TestCase("sweep: {scheduler: [lco, fo]}", "scheduler.V=5", "sweep: {scheduler: [{type: lco, V: 5}, {type: fo, V: 5}]}")]
    [TestCase("sweep: {scheduler.type: [lco, fo]}", "scheduler.V=5", "sweep: {scheduler: [{type: lco, V: 5}, {type: fo, V: 5}]}")]
    [TestCase("sweep: {slots: [1, 2]}", "sweep={}", "")]
    [TestCase("", "sweep.scheduler.V=[1, 2]", "sweep: {scheduler.V: {from: 1, to: 2, step: 1}}")]
    public void An_override_gives_the_same_runs_as_writing_it_out(string yaml, string change, string writtenOut) =>
        Assert.That(Keys(Load(yaml, change)), Is.EqualTo(Keys(Load(writtenOut))));

    [Test]
    public void A_count_for_several_groups_is_ambiguous() =>
        Assert.That(Refusal("devices: [{count: 1}, {count: 2}]", "devices.count=4").Single(), Does.Contain("devices.0.count"));

    [Test]
    public void Extends_overrides_key_by_key_and_keeps_each_files_paths()
    {
        Write("base/a.csv", "slot,device,bits\n0,0,1");
        Write(
            "base/base.yaml",
            "name: base\nslots: 7\ndevices: {count: 2, overhead: 2}\narrivals: {type: trace, file: a.csv, repeat: true}\nscheduler: {V: 5}"
        );
        var scenario = Load("extends: base\\base.yaml\ndevices: {count: 3}\narrivals: {scale: 2}\nscheduler: lco");

        Assert.That(scenario.Name, Is.EqualTo("s"));
        Assert.That(
            Keys(scenario),
            Is.EqualTo(
                Keys(
                    Load(
                        "slots: 7\ndevices: {count: 3, overhead: 2}\narrivals: {type: trace, file: base/a.csv, repeat: true, scale: 2}\nscheduler: lco"
                    )
                )
            )
        );
    }

    [TestCase("arrivals.scale: {from: 0.1, to: 0.5, step: 0.1}", "0.1 0.2 0.3 0.4 0.5")]
    [TestCase("timing.slot: {from: 500 us, to: 2 ms, step: 0.001}", "0.0005 0.0015")]
    [TestCase("access_points.noise_power: {from: -60 dBm, to: -80 dBm, step: -10 dB}", "1e-9 1e-10 1e-11")]
    [TestCase("access_points.cpu_frequency: [1 GHz, unlimited]", "1000000000 unlimited")]
    [TestCase("scheduler.type: [LCO, {type: fo, label: all out}, {type: myopic}]", "lco all out myopic")]
    [TestCase("scheduler: [{type: lco, V: 1}, {type: lco, V: 2}]", "lco (V: 1) lco (V: 2)")]
    public void An_axis_has_labels_in_si_units(string axis, string labels) =>
        Assert.That(string.Join(' ', Load($"sweep: {{{axis}}}").Axes[0].Labels), Is.EqualTo(labels));

    [Test]
    public void A_sweep_is_the_product_of_its_axes_and_an_option_applies_to_the_models_that_have_it()
    {
        var keys = Keys(Load("seed: 4\nreplications: 2\nsweep: {scheduler.V: [1, 2], scheduler: [lco, priced]}"));
        var expected =
            from scheduler in new[] { "{type: lco, V: 1}", "priced", "{type: lco, V: 2}", "priced" }
            from seed in new[] { 4, 5 }
            select Keys(Load($"seed: {seed}\nscheduler: {scheduler}"))[0];

        Assert.That(keys, Is.EqualTo(expected));
    }

    [TestCase("devices: {initial_energy: 50%}\nsweep: {devices.battery_capacity: [1 mJ, 4 mJ]}")]
    [TestCase("sweep: {devices: [{label: a, overhead: 2}, {label: 'b: \"c\"', count: 3}], scheduler.type: [proposed, priced]}")]
    [TestCase(
        "devices: [{count: 1, harvester: logistic}, {positions: [[1, 2]]}]\nsweep: {devices.0.count: [1, 2], channel.mobility.pause: [0, 1]}"
    )]
    [TestCase("sweep: {arrivals: [constant, {type: trace, file: a.csv, repeat: true}]}")]
    [TestCase(
        "scheduler: {type: external, command: [run, 'a b', '5'], parameters: {n: 1, s: '1', t: 'true'}}\nsweep: {scheduler.parameters.n: [1, 2]}"
    )]
    public void The_effective_scenario_gives_the_same_runs_from_another_folder(string yaml)
    {
        Write("a.csv", "slot,device,bits\n0,0,1");
        var original = Load(yaml, "slots=50");
        var again = ScenarioLoader.Load(Write("elsewhere/scenario.yaml", original.EffectiveYaml), new LoadOptions());

        Assert.That(Keys(again), Is.EqualTo(Keys(original)).And.Unique);
        Assert.That(again.Axes.SelectMany(axis => axis.Labels), Is.EqualTo(original.Axes.SelectMany(axis => axis.Labels)));
        Assert.That(again.EffectiveYaml, Is.EqualTo(original.EffectiveYaml));
    }

    private static List<string> Keys(Scenario scenario) => [.. RunPlan.Of(scenario).Select(run => run.Key)];

    [TestCase("sweep: {timing.decision_delay: [10%, 0.5 ms]}", "0.001 0.0005")]
    [TestCase("sweep: {timing.decision_delay: [10%, 0.5 ms], timing.slot: [5 ms, 10 ms]}", "10% 0.0005")]
    [TestCase("devices: [{battery_capacity: 1 mJ}, {battery_capacity: 4 mJ}]\nsweep: {devices.initial_energy: [0%, 50%]}", "0% 50%")]
    public void A_swept_percentage_is_labelled_in_si_units_only_if_it_has_one_value(string yaml, string labels) =>
        Assert.That(string.Join(' ', Load(yaml).Axes[0].Labels), Is.EqualTo(labels));

    [TestCase("sweep: {scheduler.type: [external, lco], scheduler.parameters.k: [2, 3]}")]
    [TestCase("sweep: {scheduler: [{label: mine}, lco], scheduler.parameters.k: [2, 3]}")]
    public void A_parameter_of_a_program_can_be_swept_beside_a_scheduler_without_any(string sweep)
    {
        const string Mine = "scheduler: {type: external, command: [mine], parameters: {k: 1}}\n";
        string[] alone = [Keys(Load(Mine, "scheduler.parameters.k=2"))[0], Keys(Load(Mine, "scheduler.parameters.k=3"))[0]];
        var lco = Keys(Load("scheduler: lco"))[0];

        Assert.That(Keys(Load(Mine + sweep)), Is.EqualTo(alone.Append(lco).Append(lco)));
    }

    [Test]
    public void A_parameter_is_not_overridden_in_another_letter_case() =>
        Assert.That(
            Refusal("scheduler: {type: external, command: [mine], parameters: {V: 1}}", "scheduler.parameters.v=2").Single(),
            Does.Contain("'v' would replace 'V'")
        );

    [Test]
    public void A_range_of_floats_gives_a_program_floats() =>
        Assert.That(
            Load("scheduler: {type: external, command: [x]}\nsweep: {scheduler.parameters.q: {from: 0, to: 1, step: 0.5}}")
                .Points.Select(point => YamlWriter.Flow(Describer.ByPath.Describe(point.Settings.Scheduler))),
            Has.All.Match(@"q: [01]\.[05]\b")
        );

    [TestCase("-7", "out of range")]
    [TestCase("1,5", "ambiguous")]
    [TestCase("7e2", "'700' comes twice")]
    [TestCase("many", "'many'")]
    public void A_slip_in_the_middle_of_a_long_sweep_is_in_its_outline(string slip, string cause)
    {
        var values = $"[{string.Join(", ", Enumerable.Range(1, 1000).Select(k => k == 500 ? slip : $"{k}"))}]";
        var (root, errors) = (new Mapping(Node.Nowhere, []), new Errors());
        var sweep = (Mapping)YamlReader.Read($"scheduler.V: {values}", Node.Nowhere, errors)!;

        Assert.That(new SweepGrid(root, sweep, new ModelCatalog([], errors), errors).Outline(), Has.Member(499).And.No.Member(498));
        Assert.That(Refusal($"sweep: {{scheduler.V: {values}}}").Single(), Does.Contain(cause));
    }
}
