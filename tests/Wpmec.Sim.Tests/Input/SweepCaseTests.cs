namespace Wpmec.Sim.Tests;

internal sealed class SweepCaseTests : DataSandbox
{
    private const string Pairs = "sweep: [{devices.count: 10, access_points.count: 2}, {devices.count: 20, access_points.count: 4}]";

    [Test]
    public void Each_case_is_a_run_and_each_of_its_keys_a_column()
    {
        Wpmec("run", CasePath("sweep-in-pairs/scenario.yaml"), "--out", "out").Succeeded();

        Assert.That(
            Table("out/runs.csv").Select(row => $"{row["devices.count"]}/{row["access_points.count"]}"),
            Is.EqualTo(new[] { "10/2", "20/4" })
        );
        Assert.That(ResultReader.Read(PathOf("out")).Axes[0].Parts[1].Labels, Is.EqualTo(new[] { "2", "4" }));
        Assert.That(
            Read("out/figures/latency_s-vs-case.svg"),
            Does.Contain(">Number of devices, number of access points<").And.Contain(">20, 4<")
        );
    }

    [TestCase(Pairs, "10/2 20/4")]
    [TestCase(Pairs, "10/2 10/2 20/4 20/4", "sweep.scheduler.type=[lco, fo]")]
    [TestCase(Pairs, "7/2 7/4", "devices.count=7")]
    [TestCase(Pairs, "7/1", "devices.count=7", "access_points.count=1")]
    [TestCase(Pairs, "30/5", "sweep.case=null")]
    [TestCase(Pairs, "3/5", "sweep=[{devices.count: 3}]")]
    [TestCase("sweep: [{devices: {count: 1, overhead: 2}}, {access_points.count: 2}]", "7/5 7/2", "devices.count=7")]
    [TestCase("sweep: [{devices.count: 1}, {access_points.count: 2}, {}]", "1/5 30/2 30/5")]
    [TestCase("extends: parent.yaml\nsweep: {seed: [1, 9]}", "10/2 10/2 20/4 20/4")]
    [TestCase("extends: parent.yaml\nsweep: [{devices.count: 3}]", "3/5")]
    public void Cases_follow_the_rules_of_overriding_also_in_the_effective_scenario(string yaml, string counts, params string[] overrides)
    {
        Write("parent.yaml", Pairs);
        static string Counts(Scenario scenario) =>
            string.Join(' ', scenario.Points.Select(point => $"{point.Settings.Devices[0].Count}/{point.Settings.AccessPoints[0].Count}"));
        var loaded = Load(yaml, overrides);

        Assert.That(new[] { Counts(loaded), Counts(Load(loaded.EffectiveYaml)) }, Is.All.EqualTo(counts));
    }

    [Test]
    public void A_sweep_may_have_more_cases_than_its_outline_visits()
    {
        var cases = Enumerable.Range(1, 2 * SweepGrid.EndOfAxis + 1).Select(seed => $"{{seed: {seed}}}").ToList();

        Assert.That(Load($"sweep: [{string.Join(", ", cases)}]").Points, Has.Exactly(cases.Count).Items);
    }

    [Test]
    public void A_label_names_a_case_and_a_key_that_it_leaves_out_shows_its_value()
    {
        var scenario = Load(
            "sweep: [{label: slow, scheduler.V: 5, scheduler: proposed, timing.slot: 20 ms}, {label: plain, scheduler: lco}]\nbaseline: plain"
        );

        Assert.That(scenario.Baseline, Is.EqualTo((0, 1)));
        Assert.That(
            scenario.Axes[0].Parts.Select(part => string.Join(' ', part.Labels)),
            Is.EqualTo(new[] { "5 10000", "proposed lco", "0.02 0.01" })
        );
    }

    [TestCase("sweep: [1, 2]", "give a list of cases")]
    [TestCase("sweep: [{device.count: 1}]", "s.yaml:1:10: a sweep cannot vary 'device'")]
    [TestCase("sweep: [{slots: 1}, {slots: 1}]", "comes twice")]
    [TestCase("sweep: [{slots: [1, 2]}]", "expected a single value")]
    [TestCase("sweep: [{scheduler: lco, scheduler.type: fo}]", "twice")]
    [TestCase("sweep: [{scheduler: priced, scheduler.V: 1}, {scheduler: lco}]", "unknown key 'V'")]
    [TestCase("sweep: {case: [{slots: 1}], slots: [2]}", "sweep the same thing")]
    public void A_wrong_case_is_refused(string yaml, string message) => Assert.That(Refused(yaml), Does.Contain(message));
}
