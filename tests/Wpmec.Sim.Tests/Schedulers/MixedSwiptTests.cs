namespace Wpmec.Sim.Tests;

/// <summary>Networks in which only some devices can upload during WPT.</summary>
internal sealed class MixedSwiptTests : Sandbox
{
    private static readonly string[] Users = ["proposed", "fo", "myopic", "priced", "round-robin", "max-weight", "edf", "equal-share"];

    [Test]
    public void Both_kinds_upload_and_only_those_with_swipt_do_so_during_wpt([ValueSource(nameof(Users))] string scheduler)
    {
        var run = Observe(
            $$"""
            slots: 1500
            network: {area: [5, 5]}
            timing: {switch_time: 0.2 ms}
            access_points: {count: 3, placement: grid}
            devices: [{count: 4, max_cpu_frequency: 20 MHz, swipt: false}, {count: 4, max_cpu_frequency: 20 MHz}]
            scheduler: {{scheduler}}
            """
        );
        var wpt = run.Events.Where(entry => entry.Record.Phase == Phase.Wpt).ToLookup(entry => entry.Slot, entry => entry.Record);
        var uploads = run.Events.Where(entry => entry.Record.Phase == Phase.Upload).ToList();
        var duringWpt = uploads.Where(entry => wpt[entry.Slot].Any(window => entry.Record.StartSeconds < window.EndSeconds));

        // Myopic empties the batteries, so few of its slots are without WPT, and only the longest queues get those.
        var senders = uploads.Select(entry => entry.Record.Device).Distinct();
        Assert.That(senders, scheduler == "myopic" ? Has.Some.LessThan(4) : Is.EquivalentTo(Enumerable.Range(0, 8)));
        Assert.That(duringWpt.Select(entry => entry.Record.Device).Distinct(), Is.Not.Empty.And.All.AtLeast(4));
    }

    [Test]
    public void The_bound_lies_between_those_of_the_two_pure_networks()
    {
        // Power and uploads both need much of the time, so that SWIPT matters.
        const string Yaml = """
            access_points: {count: 3, placement: grid}
            devices: [{count: 3, max_cpu_frequency: 0}, {count: 1, max_cpu_frequency: 0}]
            channel: {type: fixed, uplink: 1e-5, downlink: 6e-4}
            arrivals: {type: constant, bits: 1200}
            """;
        double Bound(params string[] keys) => EnergyBound.Compute(new RunBuilder(Settings(Yaml, keys), seed: 1), default).Joules!.Value;
        var (all, some, none) = (Bound(), Bound("devices.0.swipt=false"), Bound("network.swipt=false"));

        Assert.That(some, Is.GreaterThan(1.01 * all).And.LessThan(none / 1.01), "Each is within 1% of its optimum.");
        Assert.That(Bound("devices.swipt=false"), Is.EqualTo(none));
        Assert.That(Run(Yaml, "devices.0.swipt=false", "scheduler=priced", "slots=20000")[Metric.Energy], Is.GreaterThan(some));
    }
}
