namespace Wpmec.Sim.Tests;

/// <summary>Windows that the scheduler places itself.</summary>
internal sealed class WindowTests : HandWorked
{
    private const string Outside = "scheduler: {type: python, id: test}";
    private const string Scheduled = "timing: {downloads: scheduled}\ndevices: {result_ratio: 1}\n" + Outside;

    [TestCase("next_slot", 0)]
    [TestCase("at_once", 4e-6)]
    public void A_device_can_upload_first_and_charge_afterwards(string usable, double overflowJoules)
    {
        // The full battery pays 4 µJ for the upload, and then harvests 4 µJ. Under at_once, a harvest before the upload would be lost.
        Observed With(double uploadMs, double wptMs) =>
            InSlotOne($"timing: {{harvest_usable: {usable}}}\ndevices: {{count: 1, battery_capacity: 100 uJ}}", decision =>
            {
                decision.UploadWindows.Add(Upload(0, uploadMs, 4));
                decision.WptWindows.Add(Wpt(wptMs, 2));
            });

        var (uploadFirst, chargeFirst) = (With(uploadMs: 0, wptMs: 4), With(uploadMs: 2, wptMs: 0));

        Close([uploadFirst["overflow_j"], uploadFirst["battery_j"], uploadFirst["delay_mean_s"]], 0, 100e-6, 4 * Ms);
        Assert.That(chargeFirst["overflow_j"], Is.EqualTo(overflowJoules).Within(1e-18));
        Close(chargeFirst["delay_mean_s"], 6 * Ms);
    }

    [Test]
    public void Each_phase_can_come_more_than_once()
    {
        var run = InSlotOne("devices: {count: 1}", decision =>
        {
            decision.UploadWindows.Add(Upload(0, 6, 1));
            decision.UploadWindows.Add(Upload(0, 1, 2));
            decision.WptWindows.Add(Wpt(0, 1));
            decision.WptWindows.Add(Wpt(3, 3));
            decision.ComputeWindows.Add(Compute(0, 2, 2));
            decision.ComputeWindows.Add(Compute(0, 8, 1));
        });

        Close(run.Milliseconds(Phase.Upload), 11, 13, 16, 17);
        Close([run["harvested_j"], run["spent_j"], run["local_bits"]], 8e-6, 6e-6, 300);
        Close(run["delay_mean_s"], (2000 * 3 + 200 * 4 + 1000 * 7 + 100 * 9) / 3300.0 * Ms);
    }

    [Test]
    public void A_cpu_window_reserves_its_bits_from_under_a_running_upload([Values("", ", stop_when_done: true")] string tasks)
    {
        // At 4 ms, 1,000 bits are left. The CPU takes 600 of them, so the radio has its last bit in at 4.4 ms.
        var run = InSlotOne($"devices: {{count: 1{tasks}}}", decision =>
        {
            decision.UploadWindows.Add(Upload(0, 0, 8));
            decision.ComputeWindows.Add(Compute(0, 4, 6));
        });

        Close([run["local_bits"], run["offloaded_bits"]], 600, 4400);
        Close(run.Milliseconds(Phase.Result)[0], tasks.Length > 0 ? 14.4 : 18);
    }

    [Test]
    public void A_deadline_can_fall_in_the_gap_between_two_windows()
    {
        var run = InSlotOne("devices: {count: 1, deadline: 5 ms, stop_when_done: true}", decision =>
        {
            decision.UploadWindows.Add(Upload(0, 0, 3));
            decision.UploadWindows.Add(Upload(0, 7, 3));
        });

        Close(run.Milliseconds(Phase.Drop), 15, 15);
        Close([run["delivered_bits"], run["dropped_bits"], run["spent_j"], run["tasks_dropped_at_device"]], 3000, 2000, 3e-6, 1);
    }

    [Test]
    public void Scheduled_results_go_out_only_in_their_devices_windows()
    {
        // Device 1's window opens before its result is there. Device 0's carries half of its result, and the rest stays behind.
        var run = InSlotOne(Scheduled, decision =>
        {
            decision.UploadWindows.Add(Upload(0, 0, 2));
            decision.DownloadWindows.Add(new(1, 0, 3e-6, 1 * Ms) { StartSeconds = 2 * Ms });
            decision.UploadWindows.Add(Upload(1, 3, 1));
            decision.DownloadWindows.Add(new(1, 0, 1e-6, 2 * Ms) { StartSeconds = 4 * Ms });
            decision.DownloadWindows.Add(new(0, 0, 3e-6, 0.5 * Ms) { StartSeconds = 8 * Ms });
        });

        Close(run.Milliseconds(Phase.Download), 14, 15, 18, 18.5);
        Close([run["delivered_bits"], run["in_flight_bits"], 4 * run["download_energy_per_slot_j"]], 1000, 2000, 2.5e-9);
    }

    [Test]
    public void Downloads_without_a_start_follow_the_uploads()
    {
        var run = InSlotOne("timing: {downloads: scheduled, switch_time: 1 ms}\ndevices: {result_ratio: 1}\n" + Outside, decision =>
        {
            decision.DownloadWindows.Add(new(0, 0, 3e-6, 2 * Ms));
            decision.Upload(0, 0, 1e-3, 2 * Ms);
            decision.TransferPower(0, 2, 1 * Ms);
        });

        Close(run.Milliseconds(Phase.Download), 15, 16);
    }

    [Test]
    public void Under_fdma_the_shares_are_held_at_each_instant()
    {
        // Device 1 is alone at first, but keeps the quarter that it has beside device 0: an SNR of 3.
        var run = InSlotOne("network: {access: fdma}", decision =>
        {
            decision.UploadWindows.Add(Upload(1, 0, 4) with { Watts = 0.75e-3 });
            decision.UploadWindows.Add(Upload(0, 2, 2) with { Watts = 0.75e-3, Share = 0.75 });
            decision.UploadWindows.Add(Upload(0, 4, 1) with { Share = 1 });
        });

        Close(run.Bits[1].Offloaded, 1500 + 1000, 2000);
    }

    [TestCaseSource(nameof(RefusedPlans))]
    public void A_refused_plan_names_the_windows_and_their_times(string message, string changes, Action<Decision> decide) =>
        Assert.That(Failure(changes, decide), Does.Contain(message));

    private static IEnumerable<TestCaseData> RefusedPlans()
    {
        const string TwoAps = "access_points: {count: 2}\n";
        return
        [
            Case(
                "the upload of device 0 to AP 0 from 0.003 s to 0.004 s collides with the WPT of AP 0 from 0.001 s to 0.004 s",
                "",
                Wpt(1, 3),
                Upload(0, 3, 1)
            ),
            Case("must be 0.0005 s apart", "timing: {switch_time: 0.5 ms}", Upload(0, 0, 1), Wpt(1.4, 1)),
            Case("a device sends one upload at a time", TwoAps, Upload(0, 0, 2), Upload(0, 1, 2) with { AccessPoint = 1 }),
            Case("a device has one CPU window at a time", "", Compute(0, 0, 2), Compute(0, 1, 2)),
            Case("at most 1 may send power at once", TwoAps, Wpt(0, 2), Wpt(1, 2) with { AccessPoint = 1 }),
            Case("without SWIPT", TwoAps + "network: {swipt: false}", Upload(0, 0, 2), Wpt(1, 2) with { AccessPoint = 1 }),
            Case("the decision takes effect at 0.001 s", "timing: {decision_delay: 1 ms}", Wpt(0.5, 1)),
            Case("the radio time ends at 0.008 s", "timing: {download_window: 2 ms}", Upload(0, 7, 2)),
            Case("from NaN s", "", Compute(0, double.NaN, 2)),
            Case("some windows have a start and others have none", "", Wpt(0, 1), new UploadWindow(0, 0, 0, Ms)),
            Case(
                "sum to 1.2 (device 0 0.6, device 1 0.6) at 0.001 s",
                "network: {access: fdma}",
                Upload(0, 0, 2) with
                {
                    Share = 0.6,
                },
                Upload(1, 1, 2) with
                {
                    Share = 0.6,
                }
            ),
            Case("needs timing.downloads: scheduled", "", new DownloadWindow(0, 0, 0, Ms)),
            Case("the download power is 1 W", Scheduled, new DownloadWindow(0, 0, 1, Ms)),
            Case("the decision has 1000000 windows", "", [.. Enumerable.Repeat<object>(Wpt(0, 1e-9), 1_000_000)]),
        ];

        static TestCaseData Case(string message, string changes, params object[] windows) =>
            new TestCaseData(message, changes, (Decision decision) =>
            {
                windows.OfType<WptWindow>().ToList().ForEach(decision.WptWindows.Add);
                windows.OfType<UploadWindow>().ToList().ForEach(decision.UploadWindows.Add);
                windows.OfType<ComputeWindow>().ToList().ForEach(decision.ComputeWindows.Add);
                windows.OfType<DownloadWindow>().ToList().ForEach(decision.DownloadWindows.Add);
            }).SetArgDisplayNames(message);
    }
}
