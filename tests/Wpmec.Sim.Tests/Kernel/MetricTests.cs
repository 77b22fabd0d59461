namespace Wpmec.Sim.Tests;

internal sealed class MetricTests : HandWorked
{
    [Test]
    public void The_age_is_a_sawtooth_that_starts_at_0_and_follows_the_warm_up([Values(0, 2)] int warmup)
    {
        // The tasks of 2 ms and 23 ms are done at 7 ms and 28 ms. Device 1 gets none, so its age is the time.
        var run = WithTasks($"metrics: age\nwarmup: {warmup}", [(0, 2, 500), (0, 23, 500)], (_, decision) => decision.CpuHertz.Fill(1e8));
        var (updated, idle) = warmup == 0 ? ((7 * 3.5 + 21 * 15.5 + 12 * 11) / 40, 20) : ((8 * 22 + 12 * 11) / 20.0, 30);

        Close(run["age_mean_s"], (updated + idle) / 2 * Ms);
        Close(run["age_peak_s"], (warmup == 0 ? (7 + 26) / 2.0 : 26) * Ms);
        Assert.That(run.Metrics.Warnings.Single(), Does.Contain("age_peak_s leaves them out"));
    }

    [Test]
    public void A_dropped_or_overtaken_task_leaves_the_age_as_it_is()
    {
        // The CPU has the task of 1 ms until 9 ms, and the radio delivers that of 2 ms at 3 ms. That of 12 ms is dropped.
        var run = WithTasks(
            "metrics: age\nslots: 3\ndevices: {count: 1, deadline: 9 ms, offloading: binary}",
            [(0, 1, 800), (0, 2, 1000), (0, 12, 1000)],
            (slot, decision) =>
            {
                if (slot.Index == 0)
                {
                    decision.ComputeWindows.Add(Compute(0, 0, 9));
                    decision.Upload(0, 0, 1e-3, 10 * Ms);
                }
            }
        );

        Assert.That((run["tasks_completed"], run["tasks_dropped"]), Is.EqualTo((2, 1)));
        Close(run["age_mean_s"], (3 * 1.5 + 27 * 14.5) / 30 * Ms);
        Close(run["age_peak_s"], 3 * Ms);
    }

    [Test]
    public void A_sample_arrives_when_its_decision_takes_effect([Values("next_slot", "at_once")] string rule)
    {
        var calls = 0;
        var run = InEverySlot(
            $"arrivals: {{type: on-demand, task_size: 100, scale: 2}}\nscheduler: {{type: python, id: none}}\ntiming: {{decision_delay: 1 ms, harvest_usable: {rule}}}",
            (slot, decision) =>
            {
                (decision.CpuHertz[1], decision.WakeOn, calls) = (1e8, WakeCauses.Arrival, calls + 1);
                (slot.Index == 2 ? decision : null)?.Sample(1);
            }
        );

        Close(run.Milliseconds(Phase.Arrival), 21, 21);
        Close(run.Milliseconds(Phase.Done), 23, 23);
        Assert.That((calls, run["arrived_bits"]), Is.EqualTo((4, 200)));
    }

    [Test]
    public void Samples_need_their_model_and_a_scheduler_that_asks_for_them()
    {
        Assert.That(Failure("", decision => decision.Sample(1)), Does.Contain("device 1").And.Contain("on-demand"));
        Assert.That(Refusal("arrivals: on-demand\nscheduler: edf").Single(), Does.Contain("scheduler 'edf'").And.Contain("no samples"));
        Assert.That(Refusal("metrics: [fairness, age]").Single(), Does.StartWith("s.yaml:1:21").And.Contain("no device has tasks"));
    }

    [Test]
    public void Fairness_is_jains_index()
    {
        var run = InSlotOne("metrics: [fairness, {type: fairness, of: harvest}, {type: fairness, of: spending}]", decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Upload(1, 0, 1e-3, 3 * Ms);
        });

        Close(run["fairness"], 4.0 * 4 / (2 * (1 + 3 * 3)));
        Close(run["fairness_spending"], 13.0 * 13 / (2 * (10 * 10 + 3 * 3)));
        Assert.That(run.Metrics.Own.Single(own => own.Name == "fairness_harvest").Value, Is.Null);
    }

    [Test]
    public void A_metric_sees_what_the_totals_count_and_changes_nothing([Range(0, 19)] int seed)
    {
        var settings = Settings(RandomScenarios.Next(new Random(seed), "max-weight", withTasks: seed % 2 == 0), "warmup=3");
        var listener = new Summing();
        var (plain, heard) = (new Observed(settings, null), new Observed(settings, null, metric: listener));

        Assert.That(heard.Metrics.Values, Is.EqualTo(plain.Metrics.Values));
        Assert.That(heard.Metrics.Fingerprint, Is.EqualTo(plain.Metrics.Fingerprint));
        Assert.That(listener.Slots, Is.EqualTo(Enumerable.Range(3, (int)settings.Slots - 3)));
        foreach (var own in heard.Metrics.Own.Where(own => !own.IsPublished))
        {
            Assert.That(own.Value, Is.EqualTo(plain.Metrics[own.Name["my_".Length..]] ?? 0).Within(1e-7).Percent, own.Name);
        }
    }

    [Test]
    public void Each_ended_task_is_shown_to_one_call([Values(WakeCauses.None, WakeCauses.Done, WakeCauses.Arrival)] WakeCauses wakes)
    {
        var seen = new List<EndedTask>();
        var run = WithTasks(
            "devices: {deadline: 9 ms}",
            [(0, 1, 200), (1, 2, 50), (0, 4, 5000), (1, 12, 100), (1, 19, 300)],
            (slot, decision) =>
            {
                seen.AddRange(slot.EndedTasks);
                decision.CpuHertz.Fill(1e8);
                decision.WakeOn = wakes;
            }
        );

        Assert.That(
            seen.Select(task => (task.Id, task.IsDropped)).Order(),
            Is.EqualTo(new[] { (0, false), (1, false), (2, true), (3, false), (4, false) })
        );
        Close(seen.Select(task => task.EndSeconds / Ms), 2.5, 3, 13, 13, 22);
        Assert.That(run["tasks_completed"], Is.EqualTo(4));
    }

    [TestCase("Latency_S", 1, "gives 'Latency_S', which is a column of the results already")]
    [TestCase("unstable", 1, "gives 'unstable', which is a column")]
    [TestCase("=cmd()", 1, "a name has letters, digits and underscores")]
    [TestCase("mine", double.PositiveInfinity, "gives infinity as 'mine'")]
    [TestCase("fairness", 1, "metric 'fairness' and metric 'test' both give 'fairness'")]
    [TestCase("placeholder_bits", 1, "metric 'test' and scheduler 'proposed' both give")]
    [TestCase(null, 1, "metric 'test', in its result: threw ArgumentNullException")]
    public void A_bad_result_fails_the_run(string? name, double value, string message) =>
        Assert.That(
            () => new Observed(Settings("slots: 2\nmetrics: fairness"), null, metric: new Giving(name!, value)),
            Throws.TypeOf<RunFailedException>().With.Message.Contains(message)
        );

    [Test]
    public void What_is_published_has_the_mean_of_the_measured_slots_that_have_it()
    {
        var run = InEverySlot("warmup: 1", (slot, decision) =>
        {
            (slot.Index != 2 ? decision : null)?.Publish("price", slot.Index + slot.NowSeconds / Ms);
            (slot.Index > 1 ? decision : null)?.Publish("queue", slot.Index == 2 ? [1, 3] : [double.NaN, 10]);
            (slot.Index == 0 ? decision : null)?.Publish("early", 1);
            decision.Publish("battery_j", 7);
            decision.WakeAtSeconds = slot.NowSeconds == 0 ? 4 * Ms : null;
        });

        Close(run["price"], (5 + 7) / 2.0);
        Close(run["queue"], (2 + 10) / 2.0);
        Assert.That((run.Metrics["early"], run["scheduler_battery_j"]), Is.EqualTo(((double?)null, 7)));
        Close(run["battery_j"], 200e-6);
    }

    [Test]
    public void A_bad_publication_fails_the_run()
    {
        Assert.That(Failure("", decision => decision.Publish("a", 1, 2, 3)), Does.Contain("slot 1").And.Contain("3 values as 'a'"));
        Assert.That(Failure("", decision => decision.Publish("a b", 1)), Does.Contain("'a b'; a name has letters"));
        Assert.That(
            () => InEverySlot("", (slot, decision) => decision.Publish("a", new double[1 + slot.Index])),
            Throws.Exception.Message.Contains("2 values as 'a', which had 1 before")
        );
    }

    private sealed class Giving(string name, double value) : IMetric
    {
        public void Observe(Slot slot, SlotOutcome outcome) { }

        public IReadOnlyDictionary<string, double> Result() => new Dictionary<string, double> { [name] = value };
    }

    private sealed class Summing : IMetric
    {
        private readonly Dictionary<string, double> sums = [];

        public List<long> Slots { get; } = [];

        public void Observe(Slot slot, SlotOutcome outcome)
        {
            Slots.Add(slot.Index);
            Add("local_bits", outcome.LocalBits);
            Add("offloaded_bits", outcome.OffloadedBits);
            Add("delivered_bits", outcome.DeliveredBits);
            Add("harvested_j", outcome.HarvestedJoules);
            Add("spent_j", outcome.SpentJoules);
            Add("dropped_bits", slot.DroppedBits);
            Add("tasks_dropped", [slot.EndedTasks.Count(task => task.IsDropped)]);
            Add("tasks_completed", [slot.EndedTasks.Count(task => !task.IsDropped)]);
        }

        public IReadOnlyDictionary<string, double> Result() => sums;

        private void Add(string name, ReadOnlySpan<double> values) =>
            sums[$"my_{name}"] = sums.GetValueOrDefault($"my_{name}") + values.ToArray().Sum();
    }
}
