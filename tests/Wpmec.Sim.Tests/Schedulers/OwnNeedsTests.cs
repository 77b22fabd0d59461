namespace Wpmec.Sim.Tests;

/// <summary><c>edf</c> and <c>lodco</c> plan with what each task needs. The laws here only say that tasks vary, and their means mislead.</summary>
internal sealed class OwnNeedsTests : HandWorked
{
    private const string NoRadio = "max_offload_power: 0, stop_when_done: true";
    private const string Lodco = "{type: lodco, V: 1e-15, drop_cost: 10 ms, min_energy: 1e-12, max_energy: 1e-6}";

    [Test]
    public void Edf_finishes_a_lone_task_at_its_own_deadline([Values(100, 3000)] int cycles, [Values(4, 25)] int milliseconds)
    {
        var tasks = Varied("edf", $"devices: {{{NoRadio}}}", new GivenTask(0, 0, 300, cycles, milliseconds * Ms));

        Assert.That(tasks.Dropped, Is.Empty);
        Close(tasks.EndsInMs, milliseconds);
    }

    [Test]
    public void Edf_serves_a_later_task_first_if_it_is_due_sooner([Values("partial", "binary")] string offloading)
    {
        // In the order of their arrival, they would need 1.3 GHz. The second needs 50 MHz, and both together 85 MHz.
        var tasks = Varied(
            "edf",
            $"devices: {{{NoRadio}, offloading: {offloading}}}",
            new(0, 0, 1000, 2450, 30 * Ms),
            new(0, 0, 1000, 100, 2 * Ms)
        );

        Assert.That(tasks.Dropped, Is.Empty);
        Close(tasks.EndsInMs, 30, 100.0 / 85);
    }

    [Test]
    public void Edf_uploads_in_the_order_of_the_deadlines()
    {
        var tasks = Varied(
            "{type: edf, wpt_share: 0}",
            "devices: {max_cpu_frequency: 0, max_offload_power: 1 mW}",
            new(0, 0, 5000, null, 30 * Ms),
            new(0, 0, 1000, null, 2 * Ms)
        );

        Assert.That(tasks.Dropped, Is.Empty);
        Assert.That(tasks.EndsInMs.ToList(), Has.Count.EqualTo(2).And.Ordered.Descending);
    }

    /// <summary>The first task keeps a core busy for 25 ms. The second needs 1 ms on the radio and 5 ms on a core, within 8 ms.</summary>
    [TestCase("access_points: {cpu_frequency: 100 MHz}", 1)]
    [TestCase("access_points: {cpu_frequency: 100 MHz, cores: 8}", 0)]
    [TestCase(
        "access_points: {cpu_frequency: 100 MHz, backhaul: {rate: 10 Mb/s}, forward_above: 1 ms}\ncloud: {cpu_frequency: 100 MHz}",
        0
    )]
    public void Edf_counts_the_cores_and_the_cloud(string servers, int drops)
    {
        var tasks = Varied(
            "{type: edf, wpt_share: 0}",
            $"devices: {{max_cpu_frequency: 0, max_offload_power: 1 mW}}\n{servers}",
            new(0, 0, 1000, 2500, 26 * Ms),
            new(10 * Ms, 1, 1000, 500, 8 * Ms)
        );

        Assert.That(tasks.Dropped.Count(), Is.EqualTo(drops));
    }

    /// <summary>Its battery is above its target, so it spends its 1 µJ on every task that this finishes in time.</summary>
    [TestCase(500, 4, false)]
    [TestCase(1200, 9, false)]
    [TestCase(1200, 4, true)]
    public void Lodco_judges_a_task_by_its_own_needs(int cycles, int milliseconds, bool isDropped)
    {
        var tasks = Varied(Lodco, $"devices: {{{NoRadio}}}", new GivenTask(0, 0, 300, cycles, milliseconds * Ms));

        Assert.That(tasks.Ended[0].IsDropped, Is.EqualTo(isDropped));
        Close(tasks.EndsInMs, isDropped ? 0 : 1000 * Math.Sqrt(1e-27 * Math.Pow(300 * cycles, 3) / 1e-6));
    }

    [Test]
    public void Lodco_drops_only_the_task_that_has_no_time_left()
    {
        var tasks = Varied(
            Lodco,
            $"timing: {{decision_delay: 2 ms}}\ndevices: {{{NoRadio}}}",
            new(0, 0, 300, 1000, 9 * Ms),
            new(0, 0, 300, 1000, 1 * Ms)
        );

        Assert.That(tasks.Dropped, Is.EqualTo([1]));
        Close(tasks.EndsInMs, 2 + Math.Sqrt(27), 1);
    }

    private TaskRun Varied(string scheduler, string changes, params GivenTask[] tasks)
    {
        Write("system.yaml", System);
        var arrivals = "{at: any_time, cycles_per_bit: {uniform: [900, 1100]}, deadline: {uniform: [14 ms, 16 ms]}}";
        return new TaskRun(Settings($"extends: system.yaml\narrivals: {arrivals}\nscheduler: {scheduler}\n{changes}"), tasks, decide: null);
    }
}
