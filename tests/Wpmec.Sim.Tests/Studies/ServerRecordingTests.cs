using System.Text.Json;

namespace Wpmec.Sim.Tests;

/// <summary>The recordings of runs with tasks, shared servers and a cloud, and their replay.</summary>
internal sealed class ServerRecordingTests : CloudSandbox
{
    private const string Busy = """
        slots: 25
        network: {bandwidth: 1 MHz}
        access_points:
          count: 2
          cpu_frequency: 300 MHz
          sharing: tasks
          backhaul: {rate: 2 Mb/s, latency: 7 ms, energy_per_bit: 1 uJ}
        cloud: {cpu_frequency: 1 GHz, cores: unlimited, sharing: scheduler}
        devices: {count: 3, initial_energy: 100%, buffer_tasks: 5, harvest_while_sending: false, harvest_while_computing: false, idle_power: 1 uW}
        channel: {type: fixed, uplink: 1e-5, downlink: 1e-3}
        arrivals: {type: poisson, tasks_per_slot: 2, deadline: {uniform: [20 ms, 90 ms]}, cycles_per_bit: {choice: [300, 1500]}}
        scheduler: {type: python, id: test}
        """;

    [TestCase(0)]
    [TestCase(2)]
    public void Every_task_has_one_row_also_in_the_warmup(int warmup)
    {
        Study(Scenario + $"warmup: {warmup}");
        string[] columns = ["task", "device", "arrival_s", "bits", "cycles", "place", "end_s", "outcome", "ap", "server"];

        Assert.That(
            Table("out/runs/0/tasks.csv").Select(row => string.Join(' ', columns.Select(name => row[name] is "" ? "-" : row[name]))),
            Is.EqualTo([
                "0 0 0 1000 1000000 edge 0.02 done 0 0",
                "1 0 0 1000 1000000 cloud 0.015 done 0 cloud",
                "2 0 0 1000 1000000 edge 0.021 done 0 0",
                "3 1 0 1000 1000000 local 0.01 dropped - -",
                "4 1 0.034 500 500000 - - open - -",
            ])
        );
    }

    [Test]
    public void A_failed_run_keeps_the_tasks_that_had_ended_before_its_last_slot()
    {
        Write("plan.csv", Read("plan.csv") + "\n2,drop_task,,,,,,3,");
        Runner.Run(new Study(Load(Scenario), ResultFolder.Claim(PathOf("out"))));

        Assert.That(Read("out/failed/0/failure.txt"), Does.Contain("task 3 is dropped, but it has already ended"));
        Assert.That(
            Table("out/failed/0/tasks.csv").Select(row => $"{row["task"]} {row["outcome"]}"),
            Is.EqualTo(["0 done", "1 done", "3 dropped"])
        );
    }

    [TestCase("devices: {count: 2}", 1)]
    [TestCase("devices: {offloading: binary}\narrivals: saturated", 1)]
    [TestCase("arrivals: {type: poisson, cycles_per_bit: {choice: [1, 2]}}", 0)]
    [TestCase("sweep: {devices.offloading: [partial, binary]}", 0)]
    public void Recording_tasks_warns_if_there_are_none(string yaml, int warnings) =>
        Assert.That(Load(yaml, "record=[tasks]").Warnings.Count(one => one.Contains("tasks.csv will have no rows")), Is.EqualTo(warnings));

    [TestCase("slot_end", "0", "binary")]
    [TestCase("any_time", "0", "partial")]
    [TestCase("any_time", "0.7 ms", "binary")]
    [TestCase("any_time", "0.7 ms", "partial")]
    public void A_busy_runs_recordings_agree_and_replay(string at, string delay, string offloading)
    {
        string[] keys = [$"arrivals.at={at}", $"timing.decision_delay={delay}", $"devices.offloading={offloading}"];
        var metrics = RecordBusyRun(keys);
        var (slots, tasks, events) = (Table("out/slots.csv"), Table("out/tasks.csv"), Table("out/events.csv"));

        var replayed = Run(Busy.Replace("{type: python, id: test}", "{type: trace, file: out/decisions.csv}"), keys);
        Assert.That(replayed.Fingerprint, Is.EqualTo(metrics.Fingerprint));
        Assert.That(
            Table("out/decisions.csv").Select(row => row["action"] + row["server"]),
            Is.SupersetOf(["placecloud", "drop_task", "serve"])
        );

        string[] parts = ["wpt", "edge", "download", "backhaul", "cloud"];
        Assert.That(
            slots.Average(row => parts.Sum(part => Number(row[$"{part}_energy_j"]))),
            Is.EqualTo(metrics[Metric.Energy]).Within(1e-12)
        );
        Assert.That(slots.Sum(row => Number(row["cloud_energy_j"])), Is.Positive);

        Assert.That(tasks.Select(row => Number(row["task"])), Is.EqualTo(Enumerable.Range(0, (int)metrics["tasks_arrived"]!)));
        Assert.That(
            events.Where(row => row["event"] is "done" or "drop").Select(row => (row["task"], row["event"] == "done")),
            Is.EquivalentTo(tasks.Where(row => row["outcome"] != "open").Select(row => (row["task"], row["outcome"] == "done")))
        );
    }

    [Test]
    public void No_two_slices_of_a_lane_in_the_trace_overlap()
    {
        RecordBusyRun(["arrivals.at=any_time"]);
        var all = JsonElement
            .Parse(Read("out/trace.json"))
            .GetProperty("traceEvents")
            .EnumerateArray()
            .ToLookup(one => $"{one.GetProperty("ph")}");
        var names = all["M"]
            .Where(one => one.GetProperty("name").GetString() == "thread_name")
            .ToDictionary(LaneOf, one => one.GetProperty("args").GetProperty("name").GetString());
        var lanes = all["X"].GroupBy(LaneOf).ToList();

        Assert.That(lanes.Select(lane => names[lane.Key]), Is.SupersetOf(["edge server 2", "backhaul", "latency 2", "server", "losses"]));
        foreach (var lane in lanes)
        {
            var slices = lane.Select(one => (Start: one.GetProperty("ts").GetDecimal(), Length: one.GetProperty("dur").GetDecimal()))
                .Order()
                .ToList();
            Assert.That(slices.Zip(slices.Skip(1), (a, b) => b.Start - a.Start - a.Length), Has.None.Negative, names[lane.Key]);
        }

        static string LaneOf(JsonElement one) => $"{one.GetProperty("pid")} {one.GetProperty("tid")}";
    }

    [Test]
    public void A_sweep_of_traces_may_place_tasks_in_each()
    {
        Write("other.csv", Read("plan.csv"));

        Assert.That(Load(Scenario + "sweep: {scheduler.file: [plan.csv, other.csv]}").Points, Has.Exactly(2).Items);
    }

    [Test]
    public void Task_ids_count_from_0_where_indexes_count_from_1()
    {
        var expected = Run(Scenario).Fingerprint;
        Write(
            "plan.csv",
            Header
                + """
                1,place,,1,,,,0,1
                1,place,,1,,,,2,
                1,place,,1,,,,1,cloud
                1,place,,,,,,3,
                1,serve,,,250e6,,,1,
                1,upload,1,1,,0.001,0.003,,
                2,drop_task,,,,,,3,
                """
        );

        Assert.That(Run(Scenario, "scheduler.first_index=1").Fingerprint, Is.EqualTo(expected));
    }

    [TestCase("0,place,,0,,,,,", 0, "plan.csv:2:15: task is empty")]
    [TestCase("0,place,,0,,,,1.5,", 0, "task: '1.5' is not an index")]
    [TestCase("0,place,,0,,,,1,fog", 0, "server: 'fog' must be an access point's index, or cloud")]
    [TestCase("0,place,1,0,,,,1,", 0, "no meaning for place")]
    [TestCase("0,serve,,,,,,1,", 0, "frequency is empty")]
    [TestCase("0,place,,0,,,,1,4", 0, "server 4")]
    [TestCase("0,drop_task,,,,,,9,", 0, "task 9 is dropped, but there is no such task")]
    [TestCase("1,place,,1,,,,1,0", 1, "plan.csv:2:1: an index is 0, but first_index is 1")]
    public void A_wrong_row_is_refused_with_its_cause(string row, int firstIndex, string message)
    {
        Write("plan.csv", Header + row);

        var said = Assert.Catch(() => Run(Scenario, $"scheduler.first_index={firstIndex}"))!.Message;
        Assert.That(said, Does.Contain(message));
    }

    private RunMetrics RecordBusyRun(string[] keys)
    {
        var (settings, random) = (Settings(Busy, keys), new Random(3));
        var scheduler = new Observed.Deciding((slot, decision) => Decide(random, slot, decision));
        using var setup = new RunBuilder(settings, settings.Seed).Build(new Named<IScheduler>("test", scheduler));
        var request = new RecordingRequest([Series.Slots, Series.Decisions, Series.Events, Series.Tasks], new EventRange());
        using var recorder = new Recorder(Directory.CreateDirectory(PathOf("out")).FullName, "", request, setup);
        return recorder.Run(paths: null, null, default);
    }

    private static void Decide(Random random, Slot slot, Decision decision)
    {
        decision.CopyFrom(slot.Plan);
        if (slot.Causes == WakeCauses.None)
        {
            decision.CpuHertz.Fill(1e8);
            decision.TransferPower(0, 1, 0.004);
            decision.Upload((int)(slot.Index % 3), 0, 1e-3, 0.004);
            decision.Upload((int)((slot.Index + 1) % 3), 1, 1e-3, 0.008);
            decision.WakeOn = WakeCauses.Arrival | WakeCauses.Sent;
        }

        foreach (var task in Enumerable.Range(0, 3).SelectMany(slot.WaitingTasks).Where(task => !task.IsBegun && random.Next(2) == 0))
        {
            var accessPoint = random.Pick<int?>(null, 0, 1);
            decision.Place(task.Id, accessPoint, accessPoint is null ? null : random.Pick<int?>(null, 0, 1, Cloud.Server));
        }

        foreach (var task in slot.OffloadedTasks)
        {
            (random.Next(40) == 0 ? decision : null)?.DropTask(task.Id);
            (task.Place == TaskPlace.Cloud ? decision : null)?.Serve(task.Id, 1e9 * random.NextDouble());
        }
    }
}
