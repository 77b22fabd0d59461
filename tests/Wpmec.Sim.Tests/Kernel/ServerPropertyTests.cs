namespace Wpmec.Sim.Tests;

/// <summary>What must hold of tasks, buffers, servers, backhauls and the cloud in any scenario, under any orders.</summary>
internal sealed class ServerPropertyTests : Sandbox
{
    [Test]
    public void Every_task_ends_once_and_every_limit_and_balance_holds() => Audit(firstSeed: 0, count: 60);

    [Test]
    [Category("Slow")]
    public void That_holds_on_hundreds_more() => Audit(firstSeed: 60, count: 200);

    [Test]
    [Explicit("Takes a few minutes.")]
    public void That_holds_on_thousands_more() => Audit(firstSeed: 260, count: 4000);

    [Test]
    public void Neither_recording_nor_returning_the_plan_at_a_wake_changes_anything() => AssertUnchanged(firstSeed: 0, count: 30);

    [Test]
    [Explicit("Takes a few minutes.")]
    public void Neither_changes_anything_on_thousands_more() => AssertUnchanged(firstSeed: 30, count: 2000);

    /// <summary>The features that a run has used.</summary>
    private static IEnumerable<string> Features(Observed run, TaskAudit calls) =>
        [
            .. run.Events.Select(entry => entry.Record.Phase.ToString()),
            .. run.Of(Phase.Drop).Select(drop => $"dropped at {drop.Place}"),
            .. run.Of(Phase.Edge).Select(work => $"served by {run.Network.AccessPoints[work.AccessPoint!.Value].Sharing}"),
            .. run.Of(Phase.Cloud).Where(work => work.Task is null).Select(_ => "bits in the cloud"),
            .. run.Of(Phase.Done).Where(done => run.Network.Devices[done.Device!.Value].SamplesOnDemand).Select(_ => "sample"),
            .. from record in run.Events.Select(entry => entry.Record)
            where record.Task is { } id && calls.Places.ContainsKey(id)
            select $"placed {record.Phase}",
            .. from task in calls.Ended.Values
            where !task.IsDropped && Math.Abs(task.EndSeconds - task.ArrivalSeconds - task.DeadlineSeconds) < 1e-12
            select "done on its deadline",
        ];

    private static IEnumerable<string> AllFeatures() =>
        [
            .. Enum.GetNames<Phase>().Except([nameof(Phase.Control)]),
            .. Enum.GetNames<DropPlace>().Select(place => $"dropped at {place}"),
            .. Enum.GetNames<ServerSharing>().Select(sharing => $"served by {sharing}"),
            .. new[] { Phase.Compute, Phase.Edge, Phase.Backhaul, Phase.Cloud }.Select(phase => $"placed {phase}"),
            "bits in the cloud",
            "sample",
            "done on its deadline",
        ];

    private static void Report(List<(int Seed, string Fault, string Told)> failures)
    {
        failures.ForEach(failure => TestContext.Out.WriteLine($"Case {failure.Seed}: {failure.Fault}"));
        Assert.That(failures, Has.Count.Zero, failures.FirstOrDefault().Told);
    }

    private void Audit(int firstSeed, int count)
    {
        var (failures, seen) = (new List<(int, string, string)>(), new HashSet<string>());
        for (var seed = firstSeed; seed < firstSeed + count; seed++)
        {
            var ((settings, decide, told), calls, atEnd) = (Draw(seed), new TaskAudit(), new TaskAudit());
            try
            {
                var run = new Observed(
                    settings,
                    (slot, decision) =>
                    {
                        calls.See(slot);
                        decide(slot, decision);
                        calls.NotePlaces(slot, decision);
                    },
                    metric: atEnd
                );
                seen.UnionWith(Features(run, calls));
                var faults = calls.Violations.Concat(atEnd.Violations).Concat(LogAudit.Violations(run, hasPlainRadios: false));
                failures.AddRange(
                    faults.Concat(new ServerAudit(run, atEnd, calls).Violations()).Take(1).Select(fault => (seed, fault, told))
                );
            }
            catch (RunFailedException failure)
            {
                failures.Add((seed, failure.Message, told));
            }
        }

        Report(failures);
        string[] rare = count < 200 ? [nameof(Phase.Off), nameof(Phase.Receive)] : [];
        Assert.That(AllFeatures().Except(seen).Except(rare), Is.Empty, "These never occurred.");
    }

    private void AssertUnchanged(int firstSeed, int count)
    {
        var failures = new List<(int, string, string)>();
        for (var seed = firstSeed; seed < firstSeed + count; seed++)
        {
            var ((settings, decide, told), decided, random) = (Draw(seed), new List<Decision>(), new Random(seed));
            var plain = new Observed(settings, (slot, decision) =>
            {
                decide(slot, decision);
                (decision.WakeOn, decision.WakeAtSeconds) = (WakeCauses.None, null);
                decided.Add(new Decision(slot.Network.Devices.Count));
                decided[^1].CopyFrom(decision);
            });
            var woken = new Observed(settings, (slot, decision) =>
            {
                decision.CopyFrom(slot.Causes == WakeCauses.None ? decided[(int)slot.Index] : slot.Plan);
                var next = random.Pick(slot.NowSeconds + 0.01 * random.NextDouble(), Math.Floor(1000 * slot.NowSeconds + 1.5) / 1000);
                (decision.WakeOn, decision.WakeAtSeconds) = ((WakeCauses)255, next);
            });
            var replay = new Observed.Deciding((slot, decision) => decision.CopyFrom(decided[(int)slot.Index]));
            using var setup = new RunBuilder(settings, settings.Seed).Build(new Named<IScheduler>("scheduler 'test'", replay));
            var unrecorded = new SimulationRun(setup, null, null).Run();

            failures.AddRange(unrecorded.Values.SequenceEqual(plain.Metrics.Values) ? [] : [(seed, "recording changes the run", told)]);
            var changes =
                from values in Metric.All.Zip(plain.Metrics.Values, woken.Metrics.Values)
                let dust = values.First.Unit == "b" ? 1e-6 : 1e-14
                where !(Math.Abs((values.Second ?? -1) - (values.Third ?? -1)) <= 1e-9 * Math.Abs(values.Second ?? 0) + dust)
                select (seed, $"waking changes {values.First.Name} from {values.Second} to {values.Third}", told);
            failures.AddRange(changes.Take(1));
        }

        Report(failures);
    }

    /// <summary>Every other case has round numbers.</summary>
    private (RunSettings Settings, Action<Slot, Decision> Decide, string Told) Draw(int seed)
    {
        var (random, isRound) = (new Random(seed), seed % 2 == 1);
        var yaml = RandomScenarios.Next(random, "{type: python, id: test}", withTasks: true);
        string[] keys =
        [
            "slots=20",
            .. RandomScenarios.RadioKeys(random),
            .. random.Next(2) == 0 ? RandomScenarios.ReceiverKeys(random) : [],
            .. !isRound && random.Next(3) == 0 ? ["timing.downloads=scheduled", "timing.download_window=0"] : Array.Empty<string>(),
            .. RandomServers.Keys(random, Settings(yaml), isRound, mayHaveSamples: true),
        ];
        var orders = new RandomTaskOrders(random);
        void Decide(Slot slot, Decision decision)
        {
            if (isRound)
            {
                RandomDecisions.OnTheMillisecond(random, slot, decision);
            }
            else
            {
                RandomDecisions.Place(random, slot, decision, variesUploads: true);
            }

            orders.Add(slot, decision);
        }

        return (Settings(yaml, keys), Decide, $"{yaml}\n{string.Join('\n', keys)}");
    }
}
