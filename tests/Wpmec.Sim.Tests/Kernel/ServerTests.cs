namespace Wpmec.Sim.Tests;

/// <summary>Shared servers, backhauls and the cloud. A task of 1,000 bits is sent in 1 ms, and then takes 10 ms on a core of 100 MHz.</summary>
internal sealed class ServerTests : HandWorked
{
    private const string Forwarding = """
        access_points: {cpu_frequency: 100 MHz, backhaul: {rate: 500 kb/s, latency: 3 ms, energy_per_bit: 1 uJ}, forward_above: 0}
        cloud: {cpu_frequency: 250 MHz, energy_per_cycle: 2 nJ}
        """;

    // They reach the server at 1, 2 and 6 ms.
    private static readonly GivenTask[] Three = [new(0, 0, 1000), new(0, 0, 1000), new(5 * Ms, 1, 1000, 500)];

    [TestCase("fifo", "1", new[] { 11.0, 21, 26 })]
    [TestCase("fifo", "2", new[] { 11.0, 12, 16 })]
    [TestCase("fifo", "unlimited", new[] { 11.0, 12, 11 })]
    [TestCase("tasks", "1", new[] { 25.0, 26, 21 })]
    [TestCase("tasks", "2", new[] { 13.5, 14.5, 13.5 })]
    [TestCase("devices", "1", new[] { 16.0, 26, 16 })]
    [TestCase("devices", "2", new[] { 11.0, 21, 11 })]
    public void A_server_shares_its_cores_by_its_rule(string sharing, string cores, double[] ends)
    {
        var keys = $"cpu_frequency: 100 MHz, sharing: {sharing}, cores: {cores}, cpu_energy_coefficient: 1e-25";
        var tasks = Given($"access_points: {{{keys}}}", Three, Send);

        Close(tasks.EndsInMs, ends);
        Close(4 * tasks.Run["edge_energy_per_slot_j"], 2.5e6 * (1e-9 + 1e-25 * 1e16));
        Close(tasks.Run.Of(Phase.Edge).Sum(record => record.Bits!.Value), 3000);
    }

    [Test]
    public void A_drop_on_a_shared_server_speeds_the_others_up()
    {
        // The first has had 1 + 2 ms of a core when it is dropped at 6 ms, and the second 2.
        var tasks = Given(
            "access_points: {cpu_frequency: 100 MHz, sharing: tasks}",
            [new(0, 0, 1000, null, 6 * Ms), new(0, 0, 1000)],
            Send
        );

        Close(tasks.EndsInMs, 6, 14);
        Close([4 * tasks.Run["edge_energy_per_slot_j"], tasks.Run["tasks_dropped_at_edge"]], 1.3e-3, 1);
    }

    [Test]
    public void A_task_runs_at_the_speed_that_it_was_last_given()
    {
        // The first stands still until 10 ms. The second does 4e5 cycles at 50 MHz, and the rest at 60 MHz.
        var tasks = Given(
            "access_points: {cpu_frequency: 100 MHz, sharing: scheduler, cpu_energy_coefficient: 1e-25}",
            Three[..2],
            (slot, decision) =>
            {
                Send(slot, decision);
                (slot.Index == 0 ? decision : null)?.Serve(1, 5e7);
                if (slot.Index == 1)
                {
                    Close(slot.OffloadedTasks.Select(task => task.Cycles), 1e6, 6e5);
                    decision.Serve(0, 4e7);
                    decision.Serve(1, 6e7);
                }
            }
        );

        Close(tasks.EndsInMs, 35, 20);
        Close(4 * tasks.Run["edge_energy_per_slot_j"], 2e6 * 1e-9 + 1e-25 * (1e6 * 16e14 + 4e5 * 25e14 + 6e5 * 36e14));
    }

    [TestCase(
        "scheduler",
        1,
        6e7,
        "slot 1: the speeds of tasks 0, 1 add up to 120000000 Hz, but the cores of the server of AP 0 have 100000000 Hz"
    )]
    [TestCase("scheduler", 0, 6e7, "slot 0: the speeds of tasks 0, 1 add up to 120000000 Hz")]
    [TestCase("scheduler, cores: 4", 1, 2e8, "task 0 is served at 200000000 Hz, but it runs on one core")]
    [TestCase("scheduler, cores: 4", 0, 2e8, "task 0 is served at 200000000 Hz, but it runs on one core")]
    [TestCase("scheduler", 1, -1, "task 0 is served at -1 Hz")]
    [TestCase("tasks", 1, 1, "task 0 is given a speed, but that needs sharing: scheduler")]
    public void Speeds_must_fit_the_cores(string sharing, int inSlot, double hertz, string message) =>
        Assert.That(() => Given($"access_points: {{cpu_frequency: 100 MHz, sharing: {sharing}}}", Three[..2], (slot, decision) =>
                {
                    Send(slot, decision);
                    for (var id = 0; id < 2 && slot.Index == inSlot; id++)
                    {
                        decision.Serve(id, hertz);
                    }
                }), Throws.TypeOf<RunFailedException>().With.Message.Contains(message));

    [Test]
    public void A_job_queues_for_the_backhaul_and_the_cloud_and_its_result_is_downloaded()
    {
        // The link has them from 1 to 3 and 3 to 5 ms, and the cloud from 6 to 10 and 10 to 14. The results are back at 13 and 17 ms.
        var tasks = Given($"{Forwarding}\ntiming: {{download_window: 4 ms}}\ndevices: {{result_ratio: 1}}", Three[..2], (slot, decision) =>
        {
            decision.Upload(0, 0, 1e-3, 3 * Ms);
            if (slot.Index == 1)
            {
                Assert.That(slot.OffloadedTasks.Select(task => task.Place), Is.EqualTo(new[] { TaskPlace.Backhaul, TaskPlace.Cloud }));
                Close([slot.OffloadedTasks[0].Cycles, slot.CloudBacklogCycles, slot.PreviousEnergyJoules], 0, 1e6, 2e-3 + 2e-3);
            }
        });

        Close(tasks.EndsInMs, 16.5, 17.5);
        Close([tasks.Run["backhaul_energy_per_slot_j"], tasks.Run["cloud_energy_per_slot_j"], tasks.Run["cloud_bits"]], 0.5e-3, 1e-3, 2000);
        Close(tasks.Run["energy_per_slot_j"], 1.5e-3 + 3e-6 * Ms / 4);
    }

    [TestCase(2, "backhaul", 1e-3 / 2)]
    [TestCase(5, "backhaul", 1e-3)]
    [TestCase(7, "cloud", 1e-3 + 2e-3 / 4)]
    [TestCase(12.9, "backhaul", 1e-3 + 2e-3)]
    [TestCase(13, null, 1e-3 + 2e-3)]
    public void A_deadline_reaches_a_task_on_the_link_on_its_way_in_the_cloud_and_on_its_way_back(
        double deadline,
        string? place,
        double joules
    )
    {
        var tasks = Given(Forwarding, [new(0, 0, 1000, null, deadline * Ms)], Send);

        Close(tasks.EndsInMs, deadline);
        Close(4 * tasks.Run["energy_per_slot_j"], joules);
        Assert.That(
            (tasks.Run[place is null ? "tasks_completed" : $"tasks_dropped_at_{place}"], tasks.Run["in_flight_bits"]),
            Is.EqualTo((1, 0))
        );
    }

    [Test]
    public void A_result_that_is_dropped_in_its_download_is_no_part_of_the_clouds_bits()
    {
        // The results are back at 13 and 17 ms, and the downloads begin at 16 ms.
        var run = Given(
            $"{Forwarding}\ntiming: {{download_window: 4 ms}}\ndevices: {{result_ratio: 1}}",
            [new(0, 0, 1000, null, 15 * Ms), new(0, 0, 1000)],
            (_, decision) => decision.Upload(0, 0, 1e-3, 3 * Ms)
        ).Run;

        Close([run["tasks_dropped_at_download"], run["delivered_bits"], run["forwarded_bits"], run["cloud_bits"]], 1, 1000, 1000, 1000);
    }

    [TestCase("9 ms", new[] { 11.0, 14, 16 })]
    [TestCase("9.1 ms", new[] { 11.0, 21, 16 })]
    public void An_unplaced_job_is_forwarded_if_it_finds_enough_work(string above, double[] ends) =>
        Close(Given(Forwarding.Replace("above: 0", $"above: {above}"), Three, Send).EndsInMs, ends);

    [Test]
    public void A_placed_task_goes_to_its_server_whatever_is_forwarded()
    {
        var tasks = Given(
            Forwarding.Replace("{cpu_frequency: 100 MHz", "{count: 2, cpu_frequency: 100 MHz"),
            Three[..2],
            (slot, decision) =>
            {
                Send(slot, decision);
                (slot.Index == 0 ? decision : null)?.Place(0, 0);
                (slot.Index == 0 ? decision : null)?.Place(1, 0, server: 1);
            }
        );

        Close(tasks.EndsInMs, 11, 2 + 2 + 3 + 10 + 3);
        Assert.That((tasks.Ended[1].Server, tasks.Run["forwarded_bits"], tasks.Run["cloud_bits"]), Is.EqualTo(((int?)1, 1000, 0)));
    }

    [TestCase("rate: 90 kb/s", "1 GHz", Lack.Backhaul)]
    [TestCase("rate: 1 Mb/s", "90 MHz", Lack.CloudCapacity)]
    [TestCase("rate: 110 kb/s, latency: 35 ms", "110 MHz", null)]
    public void The_verdict_watches_the_backhaul_and_the_cloud(string link, string cloud, object? lack)
    {
        var run = InEverySlot(
            $$"""
            slots: 2000
            access_points: {backhaul: { {{link}} }, forward_above: 0}
            cloud: {cpu_frequency: {{cloud}} }
            devices: {count: 1, battery_capacity: 1 J, initial_energy: 100%, arrivals: {type: constant, bits: 1000} }
            """,
            (_, decision) => decision.Upload(0, 0, 1e-3, 2 * Ms)
        );

        Assert.That(
            run.Metrics.Devices!.Verdicts[0],
            Is.EqualTo(((Stability?)(lack is null ? Stability.Stable : Stability.Unstable), (Lack?)lack))
        );
    }

    [TestCase("2", Lack.EdgeCapacity)]
    [TestCase("8", Lack.RadioTime)]
    [TestCase("unlimited", Lack.RadioTime)]
    public void A_server_with_a_core_to_spare_is_not_what_a_device_lacks(string cores, object lack)
    {
        // Of 3,000 bits a slot, the radio carries 1,900, which keep 1.9 cores busy.
        var run = InEverySlot(
            $$"""
            slots: 500
            access_points: {cpu_frequency: 100 MHz, cores: {{cores}} }
            devices: {count: 1, battery_capacity: 1 J, initial_energy: 100%, arrivals: {type: constant, bits: 3000} }
            """,
            (_, decision) => decision.Upload(0, 0, 1e-3, 1.9 * Ms)
        );

        Assert.That(run.Metrics.Devices!.Verdicts[0], Is.EqualTo(((Stability?)Stability.Unstable, (Lack?)lack)));
    }

    [TestCase("access_points: {cores: 1.5}", "cores is a count")]
    [TestCase("cloud: {cpu_energy_coefficient: 1e-28}", "set cpu_frequency")]
    [TestCase("access_points: {forward_above: 0}\ncloud: {}", "forward_above needs a backhaul")]
    [TestCase("access_points: {forward_above: 0, backhaul: {}}", "forward_above needs a cloud")]
    [TestCase("access_points: {backhaul: {rate: 1 MHz}}", "give a data rate")]
    [TestCase("arrivals: {deadline: {uniform: [2, 1]}}", "the lower end of uniform first")]
    [TestCase("arrivals: {cycles_per_bit: {normal: 3}}", "expected a value, {uniform")]
    [TestCase("arrivals: {cycles_per_bit: {choice: [1, -1]}}", "must be above 0")]
    [TestCase("access_points: {sharing: scheduler}", "does not handle access_points.sharing=scheduler")]
    [TestCase("arrivals: saturated\ncloud: {sharing: scheduler}\nscheduler: {type: python, id: x}", "a saturated device has no tasks")]
    public void A_scenario_that_cannot_work_is_refused(string scenario, string message) =>
        Assert.That(Refusal(scenario).Single(), Does.StartWith("s.yaml:1:").And.Contain(message));

    private static void Send(Slot slot, Decision decision)
    {
        decision.Upload(0, 0, 1e-3, 5 * Ms);
        decision.Upload(1, 0, 1e-3, 5 * Ms);
    }
}
