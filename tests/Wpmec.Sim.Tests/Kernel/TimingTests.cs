namespace Wpmec.Sim.Tests;

internal sealed class TimingTests : HandWorked
{
    [Test]
    public void A_decision_delay_shortens_both_the_radio_and_the_cpu()
    {
        var run = InSlotOne("timing: {decision_delay: 2 ms}", decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Upload(1, 0, 1e-3, 3 * Ms);
        });

        Close(run.Milliseconds(Phase.Compute), 12, 20);
        Close(run.Milliseconds(Phase.Upload), 12, 15);
        Close([run["local_bits"], run["spent_j"], run["delay_mean_s"]], 800, 11e-6, (800 * 10 + 3000 * 5) / 3800.0 * Ms);
    }

    [Test]
    public void Windows_follow_each_other_with_the_switch_time_between()
    {
        var run = InSlotOne("timing: {switch_time: 0.5 ms}", decision =>
        {
            decision.Upload(1, 0, 3e-3, 2 * Ms);
            decision.Upload(0, 0, 1e-3, 1 * Ms);
            decision.TransferPower(0, 2, 6 * Ms);
        });

        Close(run.Milliseconds(Phase.Wpt), 10, 16);
        Close(run.Milliseconds(Phase.Upload), 16.5, 18.5, 19, 20);
        Close([run["delay_mean_s"], run["delay_p50_s"], run["delay_p95_s"]], (4000 * 8.5 + 1000 * 10) / 5000 * Ms, 8.5 * Ms, 10 * Ms);
        Close(run.Slots[1].AccessPointJoules, 0.012 + 0.005);
    }

    [TestCase("true", 10)]
    [TestCase("false", 14.5)]
    public void Without_swipt_uploads_on_other_access_points_wait_for_wpt(string swipt, double start)
    {
        var run = InSlotOne($"network: {{swipt: {swipt}}}\ntiming: {{switch_time: 0.5 ms}}\naccess_points: {{count: 2}}", decision =>
        {
            decision.TransferPower(0, 2, 4 * Ms);
            decision.Upload(0, 1, 1e-3, 2 * Ms);
        });

        Close(run.Milliseconds(Phase.Upload), start, start + 2);
        Close([run["delay_mean_s"], run["harvested_j"]], (start - 8) * Ms, 16e-6);
    }

    [Test]
    public void Edge_work_runs_on_into_later_slots_and_spends_as_it_runs()
    {
        var seen = new List<double>();
        var run = InEverySlot("access_points: {cpu_frequency: 200 MHz}", (slot, decision) =>
        {
            seen.Add(slot.EdgeBacklogCycles[0]);
            decision.Upload(0, 0, 1e-3, slot.Index == 1 ? 3 * Ms : 0);
            decision.Upload(1, 0, 1e-3, slot.Index == 1 ? 1 * Ms : 0);
        });

        // 3,000 bits need 15 ms from 13 ms, and 1,000 bits 5 ms after them.
        Close(run.Milliseconds(Phase.Edge), 13, 20, 20, 28, 28, 30, 30, 33);
        Close(run.Slots.Select(slot => slot.EdgeJoules), 0, 1.4e-3, 2e-3, 0.6e-3);
        Close(seen, 0, 0, 2.6e6, 0.6e6);
        Close(run["delay_mean_s"], (3000 * 18 + 1000 * 23) / 4000.0 * Ms);
    }

    [Test]
    public void A_result_that_does_not_fit_its_window_goes_on_in_the_next()
    {
        var run = InSlotOne("timing: {download_window: 1 ms}\ndevices: {result_ratio: 1}", decision =>
        {
            decision.Upload(0, 0, 1e-3, 3 * Ms);
            decision.Upload(1, 0, 1e-3, 0.5 * Ms);
        });

        Close(run.Milliseconds(Phase.Download), 19, 20, 29, 29.5, 29.5, 29.75);
        Close(run["download_energy_per_slot_j"], 3e-6 * 1.75 * Ms / 4);
        Close(run["delay_mean_s"], (3000 * 19.5 + 500 * 19.75) / 3500 * Ms);
    }

    [Test]
    public void A_device_out_of_range_does_not_block_the_results_of_others()
    {
        var run = InSlotOne("timing: {download_window: 1 ms}\ndevices: {result_ratio: 1}\nchannel: {downlink: [0, 1e-3]}", decision =>
        {
            decision.Upload(0, 0, 1e-3, 2 * Ms);
            decision.Upload(1, 0, 1e-3, 1 * Ms);
        });

        Close(run.Milliseconds(Phase.Download), 19, 19.5);
        Close(run["in_flight_bits"], 2000);
    }

    [Test]
    public void Harvest_can_be_spent_in_its_own_slot_only_if_it_is_usable_at_once()
    {
        var run = InSlotOne("timing: {harvest_usable: at_once}\ndevices: {count: 1, initial_energy: 0}", HarvestThenUpload);

        Close([run["offloaded_bits"], run["battery_j"]], 4000, 8e-6 - 6e-6);
        Assert.That(Failure("devices: {initial_energy: 0}", HarvestThenUpload), Does.Contain("energy causality"));
    }

    [Test]
    public void At_once_the_cap_holds_at_every_instant()
    {
        var run = InSlotOne(
            "timing: {harvest_usable: at_once}\ndevices: {count: 1, initial_energy: 0, battery_capacity: 7 uJ}",
            HarvestThenUpload
        );

        Close([run["overflow_j"], run["battery_j"]], 1e-6, 1e-6);
        Close(run.Of(Phase.Battery).First(level => level.Joules == 7e-6).StartSeconds, 3.5 * Ms);
    }

    [Test]
    public void At_once_a_battery_may_not_dip_below_zero_though_the_slot_as_a_whole_is_paid_for()
    {
        var message = Failure("timing: {harvest_usable: at_once}\naccess_points: {count: 2}\ndevices: {initial_energy: 0}", decision =>
        {
            decision.TransferPower(0, 2, 10 * Ms);
            decision.Upload(0, 1, 3e-3, 1 * Ms);
        });

        Assert.That(message, Does.Contain("device 0").And.Contain("would be at -1E-06 J 0.001 s into the slot"));
    }

    [Test]
    public void An_overrun_names_the_access_point_the_windows_and_the_excess()
    {
        var message = Failure("timing: {decision_delay: 1 ms, switch_time: 0.5 ms, download_window: 2 ms}", decision =>
        {
            decision.TransferPower(0, 2, 4 * Ms);
            decision.Upload(1, 0, 1e-3, 3 * Ms);
        });

        Assert.That(
            message,
            Does.Contain("the windows on AP 0 do not fit: WPT 0.004 s, upload of device 1 0.003 s")
                .And.Contain("the radio time is 0.007 s, an overrun of 0.0005 s")
        );
    }

    [Test]
    public void The_slot_that_the_docs_work_by_hand_has_their_numbers()
    {
        var run = new Observed(
            ScenarioLoader.Load(Repository.PathOf("scenarios/examples/one-slot.yaml"), new LoadOptions()).Points[0].Settings,
            decide: null
        );

        Close(run.Milliseconds(Phase.Upload), 13.5, 15.5, 16, 17);
        Close(run.Milliseconds(Phase.Edge), 15.5, 17.5, 17.5, 19.5);
        Close(run.Milliseconds(Phase.Download), 18, 18.5, 19.5, 20);
        Close(
            [run.Slots[1].AccessPointJoules, run["battery_j"], run["delay_mean_s"]],
            8e-3 + 3e-9,
            1.875e-6,
            (2000 * 8.5 + 2450 * 10) / 4450 * Ms
        );
    }

    [Test]
    public void A_finite_edge_server_agrees_with_the_slotted_queue_of_Pollaczek_and_Khinchine()
    {
        // A job of S = 4 slots starts each slot with probability p = 0.15, so its mean wait is pS(S − 1)/(2(1 − pS)) = 2.25 slots.
        var settings = Settings(
            """
            slots: 400_000
            network: {bandwidth: 1 MHz}
            access_points: {count: 1, noise_power: 1 nW, cpu_frequency: 25 MHz}
            devices: {count: 1, overhead: 1, battery_capacity: 10 J, initial_energy: 10 J}
            channel: {type: fixed, uplink: 1e-6}
            arrivals: {type: on-off, bits: 1000, mean_on_slots: 1.1764705882352942, mean_off_slots: 6.666666666666667}
            """
        );
        using var setup = new RunBuilder(settings, 1).Build(
            new("test", new Observed.Deciding((slot, decision) => decision.Upload(0, 0, 1e-3, slot.BacklogBits[0] * 1e-6)))
        );

        Assert.That(new SimulationRun(setup).Run()["delay_mean_s"], Is.EqualTo((1 + 40 + 22.5) * Ms).Within(1.5).Percent);
    }

    [Test]
    public void An_overloaded_edge_server_makes_its_devices_unstable()
    {
        var run = InEverySlot(
            "slots: 80\naccess_points: {cpu_frequency: 10 MHz}\ndevices: {count: 1}\narrivals: {type: constant, bits: 1000}",
            (_, decision) => decision.Upload(0, 0, 1e-3, 1 * Ms)
        );

        Close([run["latency_s"], run["unstable_devices"]], 10 * Ms, 1);
    }

    private static void HarvestThenUpload(Decision decision)
    {
        decision.TransferPower(0, 2, 4 * Ms);
        decision.Upload(0, 0, 3e-3, 2 * Ms);
    }
}
