namespace Wpmec.Sim.Tests;

/// <summary>What must hold of every receiver design in any scenario.</summary>
internal sealed class ReceiverPropertyTests : Sandbox
{
    [Test]
    public void Both_balances_hold_and_a_device_that_is_off_does_nothing()
    {
        var (random, seen) = (new Random(27), new HashSet<Phase>());
        for (var trial = 0; trial < 200; trial++)
        {
            var (yaml, keys) = Draw(random, trial % 2 == 0 ? ["timing.downloads=scheduled", "timing.download_window=0"] : []);
            var told = $"{yaml}\n{string.Join(' ', keys)}";
            Observed run = null!;
            Assert.DoesNotThrow(
                () =>
                    run = new Observed(Settings(yaml, keys), (slot, decision) =>
                        RandomDecisions.Place(random, slot, decision, variesUploads: true)
                    ),
                told
            );
            Assert.That(LogAudit.Violations(run, hasPlainRadios: false), Is.Empty, told);
            seen.UnionWith(run.Events.Select(entry => entry.Record.Phase));
        }

        Assert.That(seen, Is.EquivalentTo(Enum.GetValues<Phase>().Except([Phase.Backhaul, Phase.Transit, Phase.Cloud, Phase.Control])));
    }

    [Test]
    public void A_device_that_may_not_harvest_while_it_is_busy_never_receives_more()
    {
        var (random, poorer) = (new Random(28), 0);
        for (var trial = 0; trial < 60; trial++)
        {
            var yaml = RandomScenarios.Next(random, "lco", withTasks: true);
            string[] keys = [.. RandomScenarios.RadioKeys(random), "slots=30"];
            var decided = new List<Decision>();
            var limit = random.Pick("devices.harvest_while_sending=false", "devices.harvest_while_computing=false");
            var limited = new Observed(Settings(yaml, [.. keys, limit]), (slot, decision) =>
            {
                RandomDecisions.Decide(random, slot, decision);
                decided.Add(new Decision(slot.Network.Devices.Count));
                decided[^1].CopyFrom(decision);
            });
            var free = new Observed(Settings(yaml, keys), (slot, decision) => decision.CopyFrom(decided[(int)slot.Index]));

            // What is missing is exactly what the log calls lost.
            var lost = limited.Of(Phase.LostHarvest).Sum(record => record.Joules!.Value);
            Assert.That(limited["harvested_j"] + lost, Is.EqualTo(free["harvested_j"]).Within(1e-9 * free["harvested_j"]), yaml);
            poorer += lost > 0 ? 1 : 0;
        }

        Assert.That(poorer, Is.GreaterThan(20));
    }

    [Test]
    public void Returning_the_plan_at_any_wake_changes_nothing()
    {
        var random = new Random(29);
        for (var trial = 0; trial < 60; trial++)
        {
            var (yaml, keys) = Draw(random, []);
            var decided = new List<Decision>();
            var plain = new Observed(Settings(yaml, keys), (slot, decision) =>
            {
                RandomDecisions.Place(random, slot, decision, variesUploads: true);
                (decision.WakeOn, decision.WakeAtSeconds) = (WakeCauses.None, null);
                decided.Add(new Decision(slot.Network.Devices.Count));
                decided[^1].CopyFrom(decision);
            });
            var woken = new Observed(Settings(yaml, keys), (slot, decision) =>
            {
                decision.CopyFrom(slot.Causes == WakeCauses.None ? decided[(int)slot.Index] : slot.Plan);
                (decision.WakeOn, decision.WakeAtSeconds) = ((WakeCauses)255, slot.NowSeconds + 0.01 * random.NextDouble());
            });

            foreach (var (metric, before, after) in Metric.All.Zip(plain.Metrics.Values, woken.Metrics.Values))
            {
                var tolerance = 1e-9 * Math.Abs(before ?? 0) + (metric.Unit == "b" ? 1e-6 : 1e-14);
                Assert.That(after ?? -1, Is.EqualTo(before ?? -1).Within(tolerance), $"{metric.Name}\n{yaml}\n{string.Join(' ', keys)}");
            }
        }
    }

    private static (string Yaml, string[] Keys) Draw(Random random, string[] overrides) =>
        (
            RandomScenarios.Next(random, "{type: python, id: test}", withTasks: random.Next(4) > 0),
            [
                .. RandomScenarios.RadioKeys(random),
                .. RandomScenarios.ReceiverKeys(random),
                "slots=30",
                $"arrivals.at={random.Pick("slot_end", "any_time")}",
                .. overrides,
            ]
        );
}
