namespace Wpmec.Sim.Tests;

/// <summary>At its highest power, a device sends 1,000 bits per ms. Its CPU needs 10 ms for 1,000 bits of 1,000 cycles each.</summary>
internal sealed class EarliestFinishTests : HandWorked
{
    private const string Ample = "max_offload_power: 1 mW, max_cpu_frequency: 100 MHz, offloading: binary, battery_capacity: 1 J";

    /// <summary>Tasks that come apart find the radios and backhauls idle, but not the servers.</summary>
    [Test]
    [Category("Slow")]
    public void No_other_place_finishes_the_newest_task_sooner([Values] bool comeApart)
    {
        var (random, chosen) = (new Random(29), new List<(int? AccessPoint, int? Server)>());
        (int? AccessPoint, int? Server)[] places =
        [
            (null, null),
            .. from j in (int[])[0, 1] from server in (int[])[0, 1, Cloud.Server] select ((int?)j, (int?)server),
        ];
        for (var trial = 0; trial < 60; trial++)
        {
            var (settings, rates) = RandomSystem(random);
            GivenTask[] tasks =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 9))
                    .Select(k => new GivenTask(comeApart ? 6 * Ms * k : 0, random.Next(3), random.Next(500, 2000), random.Next(500, 8000)))
                    .OrderBy(task => (task.Seconds, task.Device)),
            ];
            var ended = new TaskRun(settings, tasks, decide: null).Ended.Values.ToList();
            var own = ended.ConvertAll(task => (task.AccessPoint, task.Server));
            var soonest = places.Min(place => new TaskRun(settings, tasks, Following(tasks, [.. own[..^1], place], rates)).EndsInMs.Last());

            Assert.That(ended, Has.Count.EqualTo(tasks.Length));
            Assert.That(1000 * ended[^1].EndSeconds, Is.EqualTo(soonest).Within(1e-5).Percent, $"trial {trial}");
            chosen.Add(own[^1]);
        }

        var kinds = chosen.Select(place => (place.AccessPoint is null, place.Server == place.AccessPoint, place.Server == Cloud.Server));
        Assert.That(kinds.Distinct().Count(), Is.EqualTo(4), "The CPU, the own server, the other and the cloud must each win somewhere.");
    }

    [Test]
    public void A_scarce_battery_is_spent_on_one_steady_speed()
    {
        // 2.5 µJ pay for 1e6 cycles at 50 MHz. The radio would need 0.69 mJ.
        var tasks = Finish(
            "devices: {offloading: binary, initial_energy: 2.5 uJ}\naccess_points: {max_wpt_power: 0}\nchannel: {uplink: 1e-9}",
            new GivenTask(0, 0, 1000)
        );

        Assert.That(tasks.EndsInMs.Single(), Is.InRange(20, 20.01));
    }

    [TestCase("100 uJ", false, 0.4)]
    [TestCase("1 uJ", true, 1.0)]
    public void The_battery_decides_between_cpu_and_radio(string joules, bool isSent, double milliseconds)
    {
        // At full speed the CPU takes 0.4 ms and 50 µJ, and with 1 µJ it takes 2.8 ms. The radio takes 1 ms and 1 µJ.
        var tasks = Finish(
            $"devices: {{offloading: binary, initial_energy: {joules}, max_offload_power: 1 mW}}\naccess_points: {{max_wpt_power: 0}}",
            new GivenTask(0, 0, 1000, 200)
        );

        Assert.That(tasks.Ended[0].IsLocal, Is.EqualTo(!isSent));
        Assert.That(tasks.EndsInMs.Single(), Is.EqualTo(milliseconds).Within(0.01).Percent);
    }

    [Test]
    public void Uploads_wait_for_the_delay_the_power_and_each_other()
    {
        // The power ends at 1 + 4 ms. The second upload has 1 ms of this slot, and goes on at 16 ms.
        var tasks = Finish(
            $$"""
            timing: {decision_delay: 1 ms, switch_time: 1 ms, download_window: 1 ms}
            devices: {{{Ample}}}
            """,
            new(0, 0, 1000, 9000),
            new(0, 1, 2000, 9000)
        );

        Close(tasks.EndsInMs, 7, 17);
    }

    [TestCase("tdma", 1, 2)]
    [TestCase("fdma", 1.2618595071, 1.2618595071)]
    public void Under_fdma_each_device_has_its_own_half_of_the_band(string access, double first, double second) =>
        Close(
            Finish(
                $"network: {{access: {access}}}\naccess_points: {{max_wpt_power: 0}}\ndevices: {{{Ample}}}",
                new(0, 0, 1000),
                new(0, 1, 1000)
            ).EndsInMs,
            first,
            second
        );

    [TestCase(false, 11)]
    [TestCase(true, 4)]
    public void It_reacts_to_an_arrival_if_asked(bool reacts, double milliseconds) =>
        Close(
            FinishReacting($"access_points: {{max_wpt_power: 0}}\ndevices: {{{Ample}}}", reacts, new GivenTask(3 * Ms, 0, 1000)).EndsInMs,
            milliseconds
        );

    [Test]
    public void Tasks_that_cannot_meet_their_deadlines_hold_nobody_up()
    {
        var hopeless = Enumerable.Repeat(new GivenTask(0, 0, 50_000, null, 25 * Ms), 30);
        var tasks = Finish($"access_points: {{max_wpt_power: 0}}\ndevices: {{{Ample}}}", [.. hopeless, new(0, 0, 1000)]);

        Assert.That(tasks.Dropped.Count(), Is.EqualTo(30));
        Close([tasks.EndsInMs.Last()], 1);
    }

    [Test]
    public void A_source_makes_room_for_an_upload_that_is_bound_to_it()
    {
        // Nothing needs power until the first slot has drained the battery. From then on, the only access point in range is the source.
        var tasks = Finish(
            """
            slots: 12
            access_points: {count: 2}
            devices: {count: 1, max_cpu_frequency: 0, max_offload_power: 1 mW, offloading: binary, initial_energy: 100%}
            channel: {uplink: [[1e-6, 0]], downlink: [[1e-6, 0]]}
            """,
            new GivenTask(0, 0, 12_000)
        );

        Close(tasks.EndsInMs, 57);
    }

    [Test]
    public void A_slot_can_finish_any_number_of_tasks() =>
        Assert.That(
            Finish($"access_points: {{max_wpt_power: 0}}\ndevices: {{{Ample}}}", [.. Enumerable.Repeat(new GivenTask(0, 0, 10), 1000)])
                .EndsInMs.ToList(),
            Has.Count.EqualTo(1000).And.All.LessThan(10)
        );

    [TestCase("devices: {offloading: partial}")]
    [TestCase("devices: {offloading: binary}\narrivals: saturated")]
    public void It_needs_tasks(string yaml) =>
        Assert.That(Refusal($"{yaml}\nscheduler: earliest-finish").Single(), Does.Contain("every device needs them"));

    /// <summary>Carries given places out at full speed, in the order of arrival.</summary>
    private static Action<Slot, Decision> Following(GivenTask[] tasks, (int? AccessPoint, int? Server)[] places, double[][] rates)
    {
        var (windows, receiverFree, senderFree) = (new List<UploadWindow>(), new double[2], new double[3]);
        foreach (var (task, (accessPoint, _)) in tasks.Zip(places))
        {
            if (accessPoint is { } j)
            {
                var (start, seconds) = (
                    Math.Max(task.Seconds, Math.Max(receiverFree[j], senderFree[task.Device])),
                    task.Bits / rates[task.Device][j]
                );
                windows.Add(new UploadWindow(task.Device, j, 1e-3, seconds) { StartSeconds = start });
                receiverFree[j] = senderFree[task.Device] = start + seconds;
            }
        }

        return (slot, decision) =>
        {
            decision.CpuHertz.Fill(1e8);
            decision.WakeOn = WakeCauses.Arrival;
            windows.FindAll(window => window.StartSeconds >= slot.NowSeconds && slot.Index == 0).ForEach(decision.UploadWindows.Add);
            foreach (var task in Enumerable.Range(0, 3).SelectMany(slot.WaitingTasks).Where(task => task.Place == TaskPlace.Device))
            {
                decision.Place(task.Id, places[task.Id].AccessPoint, places[task.Id].Server);
            }
        };
    }

    private (RunSettings Settings, double[][] Rates) RandomSystem(Random random)
    {
        var snrs = Enumerable.Range(0, 3).Select(_ => new[] { random.LogUniform(1, 30), random.LogUniform(1, 30) }).ToArray();
        var gains = string.Join(", ", snrs.Select(row => Invariant($"[{row[0] * 1e-6}, {row[1] * 1e-6}]")));
        string Server() =>
            Invariant(
                $"cpu_frequency: {random.LogUniform(2e7, 4e8)}, cores: {random.Pick(1, 1, 2)}, sharing: {random.Pick("fifo", "tasks", "devices")}"
            );
        string Station() =>
            Invariant(
                $"{{count: 1, max_wpt_power: 0, {Server()}, backhaul: {{rate: {random.LogUniform(2e6, 2e7)}, latency: {random.LogUniform(0.01, 3)} ms}} }}"
            );

        var yaml = $$"""
            slots: 2
            timing: {slot: 4 s}
            network: {bandwidth: 1 MHz}
            access_points: [{{Station()}}, {{Station()}}]
            cloud: {{{Server()}}}
            devices: {count: 3, overhead: 1, initial_energy: 100%, stop_when_done: true, {{Ample}}}
            channel: {type: fixed, uplink: [{{gains}}]}
            arrivals: {at: any_time}
            scheduler: {type: earliest-finish, react: true}
            """;
        return (Settings(yaml), Array.ConvertAll(snrs, row => Array.ConvertAll(row, snr => 1e6 * Math.Log2(1 + snr))));
    }

    private TaskRun Finish(string changes, params GivenTask[] tasks) => FinishReacting(changes, reacts: false, tasks);

    private TaskRun FinishReacting(string changes, bool reacts, params GivenTask[] tasks)
    {
        Write("system.yaml", System);
        var yaml = $"extends: system.yaml\narrivals: {{at: any_time}}\nscheduler: {{type: earliest-finish, react: {reacts}}}\n{changes}";
        return new TaskRun(Settings(yaml), tasks, decide: null);
    }
}
