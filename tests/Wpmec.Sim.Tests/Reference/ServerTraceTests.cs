namespace Wpmec.Sim.Tests;

/// <summary>Outside traces of tasks at servers, matched task by task. Every device has its own share of a band so wide that its rate is fixed.</summary>
internal sealed class ServerTraceTests : Sandbox
{
    private const double AtOnce = 1e18;
    private const double TangWongRate = 14e6;

    [Test]
    public void Each_rule_gives_the_delays_and_ages_of_the_trace(
        [Values("fifo_s", "two_cores_s", "shared_s", "shared_by_device_s", "cloud_s")] string rule,
        [Values(0.01, 0.4)] double slotSeconds
    )
    {
        var rows = ReferenceTable.Rows("server-trace");
        var keys = rule switch
        {
            "two_cores_s" => "cores: 2",
            "shared_s" => "sharing: tasks",
            "shared_by_device_s" => "sharing: devices",
            "cloud_s" => "backhaul: {rate: 1.2 Mb/s, latency: 20 ms}, forward_above: 0",
            _ => "sharing: fifo",
        };
        var system = $"access_points: {{count: 1, cpu_frequency: 1 GHz, {keys}}}\ncloud: {{cpu_frequency: 10 GHz, cores: unlimited}}";
        var given = rows.ConvertAll(row => TaskOf(row, Number(row["time_s"])));
        TaskRun For(double seconds, string more) =>
            new(Settings(Scenario(4, slotSeconds, seconds, system + more)), given, (slot, decision) => SendAll(slot, decision, AtOnce));

        Assert.That(For(4, "").Ended.Values.Select(Delay), Is.EqualTo(rows.Select(row => Number(row[rule]))).Within(1e-9));
        Assert.That(
            For(2, "\nmetrics: age").Run["age_mean_s"],
            Is.EqualTo(ReferenceTable.Rows("server-trace-age").Average(row => Number(row[rule]))).Within(1e-9)
        );
    }

    [Test]
    public void Tang_and_wongs_model_in_continuous_time([Values(0.01, 0.1, 3)] double slotSeconds)
    {
        var rows = ReferenceTable.Rows("tang-wong-fine");
        var seconds = 3 * Math.Ceiling(Number(rows[^1]["time_s"]) / 3 + 1);
        var system = TangWong("devices", [12e9, 8e9]);
        var tasks = new TaskRun(
            Settings(Scenario(8, slotSeconds, seconds, system)),
            rows.Select(row => TaskOf(row, Number(row["time_s"]))),
            (slot, decision) =>
            {
                decision.CpuHertz.Fill(2.5e9);
                decision.WakeOn = WakeCauses.Arrival;
                SendAll(slot, decision, TangWongRate);
                PlaceNew(slot, decision, rows);
            }
        )
            .Ended
            .Values;

        Assert.That(tasks.Select(Delay), Is.EqualTo(rows.Select(row => Number(row["exact_delay_s"]))).Within(1e-7));
        Assert.That(tasks.Select(Delay), Is.EqualTo(rows.Select(row => Number(row["delay_s"]))).Within(2e-3));
        Assert.That(tasks.Select(task => task.IsDropped), Is.EqualTo(rows.Select(row => row["exact_dropped"] == "1")));
    }

    [TestCase("tang-wong", 50, 2.5e9, 5, 41.8e9)]
    [TestCase("qeco", 20, 2.6e9, 2, 42e9)]
    public void A_scheduler_that_rounds_to_slots_as_the_source_does(
        string source,
        int devices,
        double deviceHertz,
        int servers,
        double serverHertz
    )
    {
        var (rows, loads, sentLast) = (ReferenceTable.Rows($"{source}-tasks"), new List<int[]>(), new Dictionary<long, long>());
        var system = TangWong("scheduler", [.. Enumerable.Repeat(serverHertz, servers)]);
        var run = new TaskRun(
            Settings(Scenario(devices, 0.1, 11, system)),
            rows.Select(row => TaskOf(row, 0.1 * Number(row["slot"]))),
            Decide
        );

        Assert.That(
            run.Ended.Values.Select(task => Math.Ceiling(Delay(task) / 0.1 - 1e-6)),
            Is.EqualTo(rows.Select(row => Number(row["delay_slots"])))
        );
        Assert.That(run.Ended.Values.Select(task => task.IsDropped), Is.EqualTo(rows.Select(row => row["dropped"] == "1")));
        Assert.That(loads, Is.EqualTo(ReferenceTable.Rows($"{source}-load").Select(row => row.Values.Skip(1).Select(Number))));

        void Decide(Slot slot, Decision decision)
        {
            PlaceNew(slot, decision, rows);
            foreach (
                var queue in Enumerable
                    .Range(0, devices)
                    .SelectMany(slot.WaitingTasks)
                    .GroupBy(task => (task.Device, ServerOf(rows, task.Id) is null))
            )
            {
                // Each queue works on one task in a slot.
                var head = queue.First();
                if (queue.Key.Item2)
                {
                    decision.ComputeWindows.Add(new(head.Device, deviceHertz, Math.Min(0.1, head.Cycles / deviceHertz)));
                }
                else
                {
                    decision.UploadWindows.Add(Upload(slot, head.Device, TangWongRate, Math.Min(0.1, head.Bits / TangWongRate)));
                    sentLast[head.Id] = head.Bits <= 0.1 * TangWongRate * (1 + 1e-9) ? slot.Index : -1;
                }
            }

            // One that was dropped just as its upload ended still counts once.
            var heads = slot.OffloadedTasks.DistinctBy(task => (task.Device, task.Server)).ToList();
            var late = slot.EndedTasks.Where(task => task.IsDropped && sentLast.GetValueOrDefault(task.Id, -1) == slot.Index - 1).ToList();
            loads.Add([
                .. Enumerable.Range(0, servers).Select(j => heads.Count(task => task.Server == j) + late.Count(task => task.Server == j)),
            ]);
            heads.ForEach(task => decision.Serve(task.Id, serverHertz / loads[^1][task.Server!.Value]));
        }
    }

    [Test]
    public void Square_root_shares_give_the_times_and_energies_of_the_formula([Values("0", "1", "2")] string number)
    {
        var rows = ReferenceTable.Rows("cpu-shares").FindAll(row => row["case"] == number);
        var roots = rows.ConvertAll(row => Math.Sqrt(Number(row["weight_per_s"]) * Number(row["cycles"])));
        var system =
            "access_points: {count: 1, cpu_frequency: 20 GHz, sharing: scheduler, energy_per_cycle: 0, cpu_energy_coefficient: 1e-28}";
        var given = rows.Select((row, device) => new GivenTask(0, device, 1000, Number(row["cycles"]) / 1000));
        var tasks = new TaskRun(Settings(Scenario(rows.Count, 1, 1, system)), given, (slot, decision) =>
        {
            SendAll(slot, decision, AtOnce);
            roots.Index().ToList().ForEach(root => decision.Serve(root.Index, 20e9 * root.Item / roots.Sum()));
        });

        Assert.That(tasks.Ended.Values.Select(Delay), Is.EqualTo(rows.Select(row => Number(row["edge_time_s"]))).Within(1e-7).Percent);
        Assert.That(
            tasks.Run.Of(Phase.Edge).OrderBy(record => record.Device).Select(record => record.Joules),
            Is.EqualTo(rows.Select(row => Number(row["edge_energy_j"]))).Within(1e-7).Percent
        );
        Assert.That(tasks.Run["edge_energy_per_slot_j"], Is.EqualTo(rows.Sum(row => Number(row["edge_energy_j"]))).Within(1e-7).Percent);
    }

    [Test]
    [Category("Slow")]
    public void Poisson_arrivals_have_the_mean_delay_of_the_formula([Range(0, 19)] int index)
    {
        var row = ReferenceTable.Rows("queues")[index];
        var keys = row["server"] switch
        {
            "cloud" => "backhaul: {rate: 100 kb/s, latency: 20 ms}, forward_above: 0",
            "shared" => "sharing: tasks",
            _ => $"cores: {row["cores"]}",
        };
        var system = $"access_points: {{count: 1, cpu_frequency: 100 MHz, {keys}}}\ncloud: {{cpu_frequency: 500 MHz, cores: unlimited}}";
        var settings = Settings(Scenario(4, 0.5, 400, system), "warmup=10");
        var runs = Enumerable
            .Range(0, 16)
            .Select(seed =>
            {
                var scheduler = new Observed.Deciding((slot, decision) => SendAll(slot, decision, AtOnce));
                using var built = new RunBuilder(settings, seed).Build(new("scheduler 'test'", scheduler));
                var tasks = new QueueTests.PoissonTasks(
                    Number(row["rate_per_s"]) * 0.5 / 4,
                    row["sizes"],
                    meanBits: 1000,
                    new Random(seed)
                );
                return new SimulationRun(
                    built with
                    {
                        Arrivals = [built.Arrivals[0] with { Arrivals = new("arrivals 'test'", tasks) }],
                    }
                ).Run();
            })
            .ToList();

        ReferenceTable.Meets(runs.Select(run => run[Metric.TaskDelay]!.Value), Number(row["mean_delay_s"]), largestError: 0.03);
        if (row["p95_delay_s"] != "")
        {
            ReferenceTable.Meets(runs.Select(run => run["task_delay_p95_s"]!.Value), Number(row["p95_delay_s"]), largestError: 0.03);
        }
    }

    private static double Delay(EndedTask task) => task.EndSeconds - task.ArrivalSeconds;

    private static GivenTask TaskOf(Dictionary<string, string> row, double seconds) =>
        new(seconds, (int)Number(row["device"]), Number(row["bits"]), Number(row["cycles_per_bit"]), row.ContainsKey("ap") ? 1 : null);

    private static int? ServerOf(List<Dictionary<string, string>> rows, long id) =>
        rows[(int)id]["ap"] is [_, ..] ap ? (int)Number(ap) : null;

    /// <summary>A device's radio has one queue for all servers, so it sends to one access point, whose backhaul takes no time.</summary>
    private static void PlaceNew(Slot slot, Decision decision, List<Dictionary<string, string>> rows)
    {
        foreach (
            var task in Enumerable
                .Range(0, slot.Network.Devices.Count)
                .SelectMany(slot.WaitingTasks)
                .Where(task => task.Place == TaskPlace.Device)
        )
        {
            decision.Place(task.Id, ServerOf(rows, task.Id) is null ? null : 0, ServerOf(rows, task.Id));
        }
    }

    private static string TangWong(string sharing, double[] serverHertz) =>
        $"access_points: [{string.Join(", ", serverHertz.Select(hertz => Invariant($"{{count: 1, cpu_frequency: {hertz}, sharing: {sharing}, backhaul: {{}} }}")))}]";

    private static void SendAll(Slot slot, Decision decision, double rate)
    {
        for (var device = 0; device < slot.Network.Devices.Count; device++)
        {
            decision.UploadWindows.Add(Upload(slot, device, rate, slot.Network.Timing.SlotSeconds - slot.NowSeconds));
        }
    }

    private static UploadWindow Upload(Slot slot, int device, double rate, double seconds) =>
        new(device, 0, 1e-3, seconds) { BitsPerSecond = rate, Share = 1.0 / slot.Network.Devices.Count };

    private static string Scenario(int devices, double slotSeconds, double seconds, string system) =>
        Invariant(
            $$"""
            slots: {{Math.Round(seconds / slotSeconds)}}
            timing: {slot: {{slotSeconds}} }
            network: {bandwidth: 1e21, access: fdma}
            devices: {count: {{devices}}, offloading: binary, max_cpu_frequency: 3 GHz, battery_capacity: 1 kJ, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-6, downlink: 0}
            arrivals: {at: any_time}
            scheduler: {type: python, id: none}
            {{system}}
            """
        );
}
