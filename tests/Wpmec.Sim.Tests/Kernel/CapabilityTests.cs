namespace Wpmec.Sim.Tests;

/// <summary>What a device can do at once, and what it does when its battery is empty. Each case runs under both battery rules.</summary>
[TestFixture("next_slot")]
[TestFixture("at_once")]
internal sealed class CapabilityTests(string usable) : HandWorked
{
    private const string Outside = "scheduler: {type: python, id: test}\n";

    private string Rule => $"timing: {{harvest_usable: {usable}}}\n" + Outside;

    [Test]
    public void In_a_mixed_network_only_the_devices_without_swipt_wait_for_wpt()
    {
        const string Group = "count: 1, overhead: 1, initial_energy: 100 uJ";
        var changes = Rule + $"access_points: {{count: 3}}\ndevices: [{{{Group}}}, {{{Group}, swipt: false}}]";
        var run = InSlotOne(changes, decision =>
        {
            decision.TransferPower(0, 2, 4 * Ms);
            decision.Upload(0, 1, 1e-3, 2 * Ms);
            decision.Upload(1, 2, 1e-3, 2 * Ms);
        });

        Close(run.Milliseconds(Phase.Upload), 10, 12, 14, 16);
        Assert.That(Failure(changes, decision =>
            {
                decision.TransferPower(0, 2, 4 * Ms);
                decision.UploadWindows.Add(Upload(1, 3, 2) with { AccessPoint = 2 });
            }), Does.Contain("without SWIPT"));
    }

    [TestCase("harvest_while_sending: false", 14, 6)]
    [TestCase("harvest_while_computing: false", 8, 12)]
    [TestCase("harvest_while_computing: false, stop_when_done: true, cycles_per_bit: 40", 16, 4)]
    [TestCase("harvest_while_sending: false, harvest_while_computing: false", 4, 16)]
    public void A_busy_device_loses_the_radio_energy_but_not_the_ambient(string keys, double harvestedMicrojoules, double lostMicrojoules)
    {
        // WPT runs throughout. The CPU has 0 to 6 ms, or needs only 2 of them, and the radio has 5 to 8 ms.
        var run = InSlotOne(
            Rule + $"access_points: {{count: 2}}\ndevices: {{count: 1, {keys}}}\nambient: {{type: constant, power: 1 mW}}",
            decision =>
            {
                decision.TransferPower(1, 2, 10 * Ms);
                decision.ComputeWindows.Add(Compute(0, 0, 6));
                decision.UploadWindows.Add(Upload(0, 5, 3));
            }
        );

        Close(run["harvested_j"], (40 + harvestedMicrojoules) * 1e-6);
        Close(run.Of(Phase.LostHarvest).Sum(lost => lost.Joules!.Value), lostMicrojoules * 1e-6);
    }

    [Test]
    public void A_cpu_pauses_and_pays_nothing_while_its_device_sends([Values("", ", deadline: 1 s")] string tasks)
    {
        var run = InSlotOne(Rule + $"devices: {{count: 1, compute_while_sending: false{tasks}}}", decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.UploadWindows.Add(Upload(0, 2, 3));
        });

        Close(run.Milliseconds(Phase.Compute), 10, 12, 15, 20);
        Close([run["local_bits"], run["offloaded_bits"], run["backlog_bits"], run["spent_j"]], 700, 3000, 1300, 10e-6);
    }

    [Test]
    public void A_full_duplex_access_point_hears_its_own_wpt_as_noise()
    {
        // The 2 W leak 2 nW, so the SNR is 1 for 1 ms, and then 3.
        var run = InSlotOne(Rule + "access_points: {duplex: full, self_interference: 1e-9}", decision =>
        {
            decision.TransferPower(0, 2, 1 * Ms);
            decision.Upload(0, 0, 3e-3, 2 * Ms);
        });

        Close([run["offloaded_bits"], run["delay_mean_s"], run["harvested_j"]], 3000, 2 * Ms, 4e-6);
    }

    [TestCase(null, 0.75)]
    [TestCase(0.0, 0)]
    [TestCase(1.0, 1)]
    public void A_receiver_gives_a_share_of_a_download_to_its_harvester(double? split, double share)
    {
        // 8 nW arrive. With a quarter of them, the SNR is 2/(0.25 + 1.75) = 1. Without a split it is 8/2.75, and with no signal 0.
        var changes = $"timing: {{harvest_usable: {usable}, downloads: scheduled}}\naccess_points: {{download_power: 8 uW}}\n" + Outside;
        var run = InSlotOne(
            changes + "devices: {count: 1, result_ratio: 1, power_split: 0.75, conversion_noise: 1.75 nW, receive_power: 1 mW}",
            decision =>
            {
                decision.Upload(0, 0, 1e-3, 1 * Ms);
                decision.DownloadWindows.Add(new(0, 0, 8e-6, 2 * Ms) { Split = split });
            }
        );

        var seconds =
            split is null ? Ms
            : split == 0 ? Ms / Math.Log2(1 + 8 / 2.75)
            : 2 * Ms;
        Close(
            [run["harvested_j"], run["spent_j"], 4 * run["download_energy_per_slot_j"]],
            share * 8e-9 * seconds,
            1e-6 + 1e-3 * seconds,
            8e-6 * seconds
        );
        Close(run["delivered_bits"], split == 1 ? 0 : 1000);
    }

    [Test]
    public void A_device_goes_off_in_the_middle_of_an_upload_and_comes_back_in_a_later_slot([Values("", ", deadline: 1 s")] string tasks)
    {
        // Slot 0 idles 10 µJ away. The other 6 last for 3 ms of the upload. Slot 2 brings 2 µJ a millisecond, and the restart needs 12.
        var seen = new List<bool>();
        var run = InEverySlot(
            Rule + $"devices: {{count: 1, initial_energy: 16 uJ, idle_power: 1 mW, restart_level: 12 uJ{tasks}}}",
            (slot, decision) =>
            {
                seen.Add(slot.IsOn(0));
                decision.Upload(0, 0, 1e-3, slot.Index is 1 or 3 ? 5 * Ms : 0);
                decision.TransferPower(0, 2, slot.Index == 2 ? 10 * Ms : 0);
            }
        );

        // Under next_slot, the harvest counts from 30 ms. Under at_once, the device idles from 26 ms on.
        var (onAtMs, closingJoules) = usable == "next_slot" ? (30, 5e-6) : (26, 1e-6);
        Assert.That(seen, Is.EqualTo(new[] { true, true, false, true }));
        Close(run.Milliseconds(Phase.Upload), 10, 13, 30, 35);
        Close(
            [run["first_off_s"], run["off_ratio"], run["battery_j"], run["unpaid_idle_j"]],
            13 * Ms,
            (onAtMs - 13) / 40.0,
            closingJoules,
            0
        );
        Close(run.Bits.Select(slot => slot.Offloaded[0]), 0, 3000, 0, 2000);
    }

    [Test]
    public void A_device_that_spends_exactly_its_battery_stays_on()
    {
        var run = InSlotOne(Rule + "devices: {count: 1, restart_level: 50%}", decision => decision.Upload(0, 0, 100e-6 / (3 * Ms), 3 * Ms));

        Assert.That(run.Metrics["first_off_s"], Is.Null);
        Close([run["off_ratio"], run["battery_j"]], 0, 0);
    }

    [Test]
    public void Going_off_and_coming_on_wake_the_scheduler()
    {
        // The CPU and the idle power empty 4 µJ in 2 ms. The WPT from 5 ms brings the 2 µJ of the restart by 6 ms.
        var calls = new List<(double, WakeCauses, bool)>();
        InEverySlot(Rule + "slots: 1\ndevices: {count: 1, initial_energy: 4 uJ, idle_power: 1 mW, restart_level: 2 uJ}", (slot, decision) =>
        {
            calls.Add((Math.Round(slot.NowSeconds / Ms, 9), slot.Causes, slot.IsOn(0)));
            decision.CopyFrom(slot.Plan);
            if (slot.Causes == WakeCauses.None)
            {
                (decision.CpuHertz[0], decision.WakeOn) = (1e8, WakeCauses.Off | WakeCauses.On);
                decision.WptWindows.Add(Wpt(5, 5));
            }
        });

        (double, WakeCauses, bool)[] expected = [(0, WakeCauses.None, true), (2, WakeCauses.Off, false), (6, WakeCauses.On, true)];
        Assert.That(calls, Is.EqualTo(expected.Take(usable == "at_once" ? 3 : 2)));
    }

    [Test]
    public void Backscatter_sends_with_a_share_of_the_wpt_and_only_while_that_runs()
    {
        // Half of 2 mW gives an SNR of 1, during the access point's own WPT and without SWIPT.
        var run = InSlotOne(
            Rule + "network: {swipt: false}\ndevices: {count: 1, backscatter_power: 0.1 mW, circuit_power: 1 W}",
            decision =>
            {
                decision.TransferPower(0, 2, 3 * Ms);
                decision.UploadWindows.Add(new(0, 0, 0, 4 * Ms) { Reflect = 0.5 });
            }
        );

        Close([run["offloaded_bits"], run["harvested_j"], run["spent_j"]], 3000, 3e-6, 0.4e-6);
    }

    [Test]
    public void A_refusal_says_why_an_upload_waits_at_a_full_duplex_access_point() =>
        Assert.That(Failure("network: {swipt: false}\naccess_points: {duplex: full}", decision =>
            {
                decision.TransferPower(0, 1, 8 * Ms);
                decision.Upload(0, 0, 1e-3, 8 * Ms);
            }), Does.Contain("waiting for WPT on AP 0 (no SWIPT)"));
}
