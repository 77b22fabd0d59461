namespace Wpmec.Sim.Tests;

/// <summary>What must hold of placed windows and wakes in any scenario.</summary>
internal sealed class InsideTheSlotPropertyTests : Sandbox
{
    private const WakeCauses Anything = (WakeCauses)255;

    [Test]
    public void Windows_placed_where_they_would_have_been_packed_change_nothing() => AssertUnchanged(seed: 1, (_, slot, decision) =>
        {
            var (network, timing) = (slot.Network, slot.Network.Timing);
            var free = network.AccessPoints.Select(_ => timing.DecisionDelaySeconds).ToArray();
            foreach (var (k, wpt) in decision.WptWindows.Index().ToList())
            {
                decision.WptWindows[k] = wpt with { StartSeconds = timing.DecisionDelaySeconds };
                var end = timing.DecisionDelaySeconds + wpt.Seconds + timing.SwitchSeconds;
                free = [.. free.Select((before, ap) => ap == wpt.AccessPoint || !network.Swipt ? Math.Max(before, end) : before)];
            }

            foreach (var (k, upload) in decision.UploadWindows.Index().ToList())
            {
                decision.UploadWindows[k] = upload with { StartSeconds = free[upload.AccessPoint] };
                free[upload.AccessPoint] += network.Access == MultipleAccess.Tdma ? upload.Seconds + timing.SwitchSeconds : 0;
            }

            for (var i = 0; i < network.Devices.Count; i++)
            {
                decision.ComputeWindows.Add(
                    new(i, decision.CpuHertz[i], timing.ComputeSeconds) { StartSeconds = timing.DecisionDelaySeconds }
                );
                decision.CpuHertz[i] = 0;
            }
        });

    [Test]
    public void Returning_the_plan_at_any_wake_changes_nothing()
    {
        var causes = WakeCauses.None;
        AssertUnchanged(seed: 2, (random, slot, decision) =>
        {
            if (slot.Causes != WakeCauses.None)
            {
                decision.CopyFrom(slot.Plan);
            }

            causes |= slot.Causes;
            decision.WakeOn = random.Pick(Anything, Anything, (WakeCauses)random.Next(256));
            decision.WakeAtSeconds = slot.NowSeconds + 0.01 * random.NextDouble();
        });

        Assert.That(causes | WakeCauses.Off | WakeCauses.On, Is.EqualTo(Anything | WakeCauses.Time));
    }

    [Test]
    public void Splitting_a_wpt_window_in_two_changes_nothing_without_a_switch_time() =>
        AssertUnchanged(
            seed: 3,
            (random, slot, decision) =>
            {
                // The uploads to a source would need starts too.
                foreach (var (k, wpt) in decision.WptWindows.Index().ToList())
                {
                    if (decision.UploadWindows.All(upload => upload.AccessPoint != wpt.AccessPoint))
                    {
                        var (start, first) = (slot.Network.Timing.DecisionDelaySeconds, random.NextDouble() * wpt.Seconds);
                        decision.WptWindows[k] = wpt with { StartSeconds = start, Seconds = first };
                        decision.WptWindows.Add(wpt with { StartSeconds = start + first, Seconds = wpt.Seconds - first });
                    }
                }
            },
            "timing.switch_time=0"
        );

    [Test]
    public void Both_balances_and_the_task_count_hold_under_any_plans()
    {
        var (random, calls) = (new Random(4), 0);
        for (var trial = 0; trial < 200; trial++)
        {
            var (settings, told) = Draw(random, trial % 2 == 0 ? ["timing.downloads=scheduled", "timing.download_window=0"] : []);
            Observed run = null!;
            var (joules, bits) = (0.0, 0.0);
            Assert.DoesNotThrow(() => run = new Observed(settings, (slot, decision) =>
                    {
                        (calls, joules, bits) = (calls + 1, joules + slot.PreviousEnergyJoules, bits + slot.DroppedBits.ToArray().Sum());
                        if (slot.Index + 1 < settings.Slots)
                        {
                            RandomDecisions.Place(random, slot, decision);
                        }
                    }), told);
            Assert.That(LogAudit.Violations(run), Is.Empty, told);

            // What the calls are told adds up to the slots' own sums.
            var before = run.Slots.SkipLast(1).ToList();
            Assert.That(joules, Is.EqualTo(before.Sum(slot => slot.AccessPointJoules)).Within(1e-9 * joules), told);
            Assert.That(bits, Is.EqualTo(before.Sum(slot => slot.DroppedBits)).Within(1e-9 * bits), told);
        }

        Assert.That(calls, Is.GreaterThan(200 * 40 * 2));
    }

    /// <summary>The decisions of a plain run are made again, with a change that should not matter.</summary>
    private void AssertUnchanged(int seed, Action<Random, Slot, Decision> change, params string[] overrides)
    {
        var random = new Random(seed);
        for (var trial = 0; trial < 120; trial++)
        {
            var (settings, told) = Draw(random, overrides);
            var decided = new List<Decision>();
            var plain = new Observed(settings, (slot, decision) =>
            {
                RandomDecisions.Decide(random, slot, decision);
                decided.Add(new Decision(slot.Network.Devices.Count));
                decided[^1].CopyFrom(decision);
            });
            var changed = new Observed(settings, (slot, decision) =>
            {
                decision.CopyFrom(decided[(int)slot.Index]);
                change(random, slot, decision);
            });

            foreach (var (metric, before, after) in Metric.All.Zip(plain.Metrics.Values, changed.Metrics.Values))
            {
                var dust = metric.Unit == "b" ? 1e-6 : 1e-14;
                Assert.That(after ?? -1, Is.EqualTo(before ?? -1).Within(1e-9 * Math.Abs(before ?? 0) + dust), $"{metric.Name}\n{told}");
            }
        }
    }

    private (RunSettings Settings, string Told) Draw(Random random, string[] overrides)
    {
        var yaml = RandomScenarios
            .Next(random, "trace", withTasks: random.Next(4) > 0)
            .Replace("scheduler: trace", "scheduler: {type: python, id: test}");
        string[] keys =
        [
            .. RandomScenarios.RadioKeys(random),
            "slots=40",
            $"arrivals.at={random.Pick("slot_end", "any_time")}",
            .. overrides,
        ];
        return (Settings(yaml, keys), $"{yaml}\n{string.Join(' ', keys)}");
    }
}
