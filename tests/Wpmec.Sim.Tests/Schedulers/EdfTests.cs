namespace Wpmec.Sim.Tests;

internal sealed class EdfTests : Sandbox
{
    private const string Lone = """
        slots: 200
        timing: {decision_delay: 2 ms}
        access_points: {count: 1}
        devices: {count: 1, battery_capacity: 1 J, initial_energy: 100%, stop_when_done: true}
        channel: {type: fixed, uplink: 1e-4, downlink: 1e-3}
        arrivals: {type: periodic, bits: 1 kb, period_slots: 10}
        scheduler: edf
        """;

    [Test]
    public void The_decision_delay_of_every_slot_is_counted([Values(10, 11, 12, 13, 20, 21, 22, 23, 51)] int milliseconds) =>
        Assert.That(Run(Lone, $"devices.deadline={milliseconds}ms")["drop_ratio"], Is.Zero);

    [Test]
    public void A_task_that_expires_as_the_decision_takes_effect_does_not_cost_the_next_its_slot()
    {
        var yaml = Lone.Replace("true}", "true, deadline: 12 ms, offloading: binary}").Replace("period_slots: 10", "period_slots: 1");
        var edf = new RunBuilder(Settings(yaml), seed: 1).BuildScheduler().Model;

        // The first task is left alone, so it is still there in the next slot.
        var run = Observe(yaml, (slot, decision) =>
        {
            if (slot.Index > 1)
            {
                edf.Decide(slot, decision);
            }
        });

        Assert.That(run["tasks_dropped"], Is.EqualTo(1));
    }

    [Test]
    public void The_papers_network_drops_next_to_nothing_with_a_decision_delay([Values(20, 21, 22)] int milliseconds)
    {
        var run = Run(
            $$"""
            slots: 2000
            timing: {decision_delay: 1 ms}
            devices: {stop_when_done: true, deadline: {{milliseconds}} ms}
            arrivals: {type: bernoulli, probability: 0.2, task_size: 1 kb}
            scheduler: edf
            """
        );

        Assert.That(run["drop_ratio"], Is.LessThan(0.002));
    }

    [Test]
    public void A_lone_task_that_meets_a_deadline_meets_every_longer_one([Values("ample", "scarce", "harvested")] string energy)
    {
        var random = new Random(22);
        var turning = 0;
        for (var trial = 0; trial < 50; trial++)
        {
            var yaml = LoneTask(random, energy);
            var deadlines = Enumerable.Range(1, 16).Select(k => random.Pick(2.5 * k, 2.5 * (k - random.NextDouble()))).ToList();
            var met = deadlines.ConvertAll(deadline => Run(yaml, Invariant($"devices.deadline={deadline}ms"))["tasks_completed"] == 1);

            Assert.That(met, Is.Ordered, $"{string.Join(' ', deadlines)}\n{yaml}");
            turning += !met[0] && met[^1] ? 1 : 0;
        }

        Assert.That(turning, Is.AtLeast(15), "Enough tasks must miss the shortest deadline and meet the longest.");
    }

    [Test]
    public void In_a_long_queue_the_speed_is_the_highest_that_any_task_needs()
    {
        const string Yaml = """
            slots: 400
            timing: {decision_delay: 3 ms}
            access_points: {count: 1}
            devices: {count: 1, deadline: 1004 ms, battery_capacity: 1 J, initial_energy: 100%}
            arrivals: {type: poisson, task_size: 100 b}
            scheduler: edf
            """;
        var edf = new RunBuilder(Settings(Yaml), seed: 1).BuildScheduler().Model;
        var longest = 0;
        Observe(Yaml, (slot, decision) =>
        {
            edf.Decide(slot, decision);
            var (bits, hertz) = (0.0, 0.0);
            foreach (var task in slot.WaitingTasks(0))
            {
                bits += task.Bits;
                hertz = Math.Max(hertz, bits * 1000 / ((100 - Math.Round(task.AgeSeconds / 0.01)) * 0.007 + 0.001));
            }

            longest = Math.Max(longest, slot.WaitingTasks(0).Count);
            Assert.That(decision.CpuHertz[0], Is.EqualTo(hertz).Within(1e-7).Percent);
        });

        Assert.That(longest, Is.GreaterThan(100));
    }

    [Test]
    public void Reacting_with_a_decision_delay_still_uploads_whole_tasks()
    {
        // The CPU can finish half of the load.
        var run = Run(
            """
            slots: 300
            timing: {decision_delay: 0.5 ms}
            access_points: {count: 2}
            devices: {count: 1, offloading: binary, stop_when_done: true, max_cpu_frequency: 100 MHz}
            channel: {type: fixed, uplink: 1e-3, downlink: 1e-3}
            arrivals: {type: poisson, tasks_per_slot: 2, task_size: 1 kb, at: any_time}
            scheduler: {type: edf, react: true}
            """
        );

        Assert.That(run["offloaded_bits"] / run["arrived_bits"], Is.GreaterThan(0.45));
        Assert.That(run["task_delay_mean_s"], Is.LessThan(0.05));
    }

    private static string LoneTask(Random random, string energy)
    {
        var (download, joules) = (random.Pick(0, 0.5 + 3 * random.NextDouble()), energy == "ample" ? 1 : random.LogUniform(1e-6, 1e-4));
        return Invariant(
            $$"""
            slots: 7
            timing: {decision_delay: {{random.Pick(
                0,
                2.5,
                4 * random.NextDouble()
            )}} ms, download_window: {{download}} ms, harvest_usable: {{random.Pick("next_slot", "at_once")}}}
            access_points: {count: {{random.Pick(1, 2)}}, max_wpt_power: {{(energy == "scarce" ? 0 : 3)}}, cpu_frequency: {{random.Pick(
                "unlimited",
                "200 MHz",
                "1 GHz"
            )}}, download_power: {{random.LogUniform(1e-5, 1)}}}
            devices:
              count: 1
              battery_capacity: {{joules}}
              initial_energy: {{(energy == "harvested" ? random.Pick(0, 30, 100) : 100)}}%
              max_cpu_frequency: {{random.Pick(0, random.LogUniform(2e7, 5e8), 5e8)}}
              max_offload_power: {{random.Pick(0, random.LogUniform(1e-5, 1e-3), 0.1, 0.1)}}
              result_ratio: {{(download > 0 ? 0.3 : 0)}}
              offloading: {{random.Pick("partial", "binary")}}
              stop_when_done: {{random.Pick("true", "false")}}
              circuit_power: {{random.Pick(0, 0, 1e-3)}}
              idle_power: {{random.Pick(0, 0, 1e-4)}}
            channel: {type: fixed, uplink: {{random.LogUniform(1e-6, 1e-4)}}, downlink: {{random.LogUniform(1e-5, 1e-3)}}}
            arrivals: {type: periodic, bits: {{random.LogUniform(500, 6000)}}, period_slots: 100}
            scheduler: edf
            """
        );
    }
}
