namespace Wpmec.Sim.Tests;

/// <summary>Schedulers that are called again within the slot.</summary>
internal sealed class WakeTests : HandWorked
{
    private readonly List<(double Ms, WakeCauses Causes)> calls = [];

    [SetUp]
    public void Forget() => calls.Clear();

    [Test]
    public void Events_during_the_decision_delay_make_one_call_when_it_has_passed()
    {
        // The arrivals at 0.3 and 0.6 ms are seen at 1 ms, and the CPU starts at 2 ms. That at 9.2 ms is too late for a call.
        var run = WithTasks(
            "slots: 1\ntiming: {decision_delay: 1 ms}\ndevices: {count: 1}",
            [(0, 0.3, 100), (0, 0.6, 100), (0, 9.2, 500)],
            (slot, decision) =>
            {
                Note(slot);
                (decision.WakeOn, decision.CpuHertz[0]) = (WakeCauses.Arrival, slot.BacklogBits[0] > 0 ? 1e8 : 0);
            }
        );

        AssertCalls((1, WakeCauses.Arrival));
        Close(run.Of(Phase.Done).Select(task => task.StartSeconds / Ms), 3, 4);
        Close(run.Milliseconds(Phase.Decide), 0, 1, 1, 2);
    }

    [Test]
    public void Events_at_one_instant_make_one_call()
    {
        // At 5 ms, device 0's task is sent and done, device 1's is dropped, another arrives, the channel is drawn and the time has come.
        var tasks = new[] { (0, 1.0, 4000.0), (1, 0.5, 100), (1, 5, 100) };
        var seen = new List<double>();
        WithTasks("slots: 1\ntiming: {channel_updates: 2}\ndevices: {deadline: 4.5 ms}", tasks, (slot, decision) =>
        {
            Note(slot);
            decision.CopyFrom(slot.Plan);
            if (slot.Causes == WakeCauses.None)
            {
                decision.Upload(0, 0, 1e-3, 10 * Ms);
                decision.WakeAtSeconds = 2 * Ms;
            }
            else
            {
                seen.AddRange(slot.BacklogBits[0], slot.ArrivedBits[1], slot.DroppedBits[1], slot.PreviousEnergyJoules);
                (decision.WakeOn, decision.WakeAtSeconds) =
                    slot.NowSeconds < 3 * Ms ? ((WakeCauses)255, 5 * Ms) : (WakeCauses.None, (double?)null);
            }
        });

        AssertCalls(
            (2, WakeCauses.Time),
            (5, WakeCauses.Arrival | WakeCauses.Sent | WakeCauses.Done | WakeCauses.Drop | WakeCauses.Channel | WakeCauses.Time)
        );
        Close(seen, 3000, 100, 0, 0, 0, 100, 100, 4e-3);
    }

    [TestCase("next_slot", 96)]
    [TestCase("at_once", 100)]
    public void A_new_plan_cuts_the_running_windows_short(string usable, double seenMicrojoules)
    {
        // All begin at 1 ms. The call at 3 ms ends them at 4 ms, and the bits that the CPU had reserved are free again.
        var seen = 0.0;
        var run = InEverySlot(
            $"slots: 2\ntiming: {{decision_delay: 1 ms, harvest_usable: {usable}}}\naccess_points: {{count: 2}}\ndevices: {{count: 1}}",
            (slot, decision) =>
            {
                if (slot is { Index: 1, Causes: WakeCauses.None })
                {
                    (decision.CpuHertz[0], decision.WakeAtSeconds) = (1e8, 3 * Ms);
                    decision.TransferPower(1, 2, 9 * Ms);
                    decision.Upload(0, 0, 1e-3, 9 * Ms);
                }
                else if (slot.Index == 1)
                {
                    seen = slot.BatteryJoules[0];
                    Assert.That(slot.Plan.CpuHertz[0], Is.EqualTo(1e8));
                    Close([slot.Plan.UploadWindows[0].StartSeconds!.Value, slot.Plan.WptWindows[0].Seconds], 4 * Ms, 6 * Ms);
                }
            }
        );

        Close([seen, run["battery_j"], 2 * run["wpt_energy_per_slot_j"]], seenMicrojoules * 1e-6, 100e-6, 6e-3);
        Close([run["local_bits"], run["offloaded_bits"], run["backlog_bits"], run["delay_mean_s"]], 300, 3000, 1700, 4 * Ms);
    }

    [Test]
    public void Bits_that_a_cut_window_gives_back_are_the_oldest_again()
    {
        // Slot 2 computes 200 of the 500 bits of slot 0. Slot 3 then takes their rest before those of slot 1.
        var run = InEverySlot("devices: {count: 1}\narrivals: {type: constant, bits: 500}", (slot, decision) =>
        {
            decision.CpuHertz[0] =
                slot is { Index: 2, Causes: WakeCauses.None } ? 1e8
                : slot.Index == 3 ? 4e7
                : 0;
            decision.WakeAtSeconds = slot is { Index: 2, Causes: WakeCauses.None } ? 2 * Ms : null;
        });

        Close(run["delay_mean_s"], (200 * 12 + 300 * 30 + 100 * 20) / 600.0 * Ms);
    }

    [TestCase(0, 13)]
    [TestCase(1, 13.5)]
    public void After_a_cut_an_access_point_needs_its_switch_time_unless_it_keeps_the_link(int device, double startMs)
    {
        var run = InEverySlot("slots: 2\ntiming: {switch_time: 0.5 ms}", (slot, decision) =>
        {
            decision.Upload(slot.NowSeconds > 0 ? device : 0, 0, 1e-3, slot.Index == 0 ? 0 : 4 * Ms);
            decision.WakeAtSeconds = slot.NowSeconds > 0 ? null : 3 * Ms;
        });

        Close(run.Milliseconds(Phase.Upload), 10, 13, startMs, startMs + 4);
    }

    [TestCase(0, 2.5)]
    [TestCase(1, 2.0)]
    public void A_packed_window_keeps_the_switch_time_from_a_wpt_that_an_earlier_plan_has_cut(int uploads, double callMs)
    {
        var run = InEverySlot(
            "slots: 1\ntiming: {switch_time: 1 ms}\nnetwork: {swipt: false}\naccess_points: {count: 2}",
            (slot, decision) =>
            {
                var isLast = slot.NowSeconds >= callMs * Ms;
                decision.TransferPower(0, 2, slot.NowSeconds == 0 || (isLast && uploads == 0) ? 4 * Ms : 0);
                decision.Upload(0, 1, 1e-3, isLast ? uploads * Ms : 0);
                decision.WakeAtSeconds =
                    isLast ? null
                    : slot.NowSeconds == 0 ? 2 * Ms
                    : callMs * Ms;
            }
        );

        Close(run.Milliseconds(uploads == 0 ? Phase.Wpt : Phase.Upload)[^2], 3);
    }

    [Test]
    public void A_placed_window_must_keep_the_switch_time_from_one_that_is_cut() =>
        Assert.That(
            Assert
                .Throws<RunFailedException>(() => InEverySlot("timing: {switch_time: 0.5 ms}", (slot, decision) =>
                    {
                        decision.UploadWindows.Add(slot.NowSeconds > 0 ? Upload(1, 3.2, 1) : Upload(0, 0, 5));
                        decision.WakeAtSeconds = slot.NowSeconds > 0 ? null : 3 * Ms;
                    }))!
                .Message,
            Does.Contain("slot 0: in the call at 0.003 s, the upload of device 1")
                .And.Contain("the upload of device 0 to AP 0 from 0 s to 0.003 s")
        );

    [Test]
    public void Under_next_slot_all_the_plans_together_may_spend_only_the_opening_level()
    {
        // Each plan spends 60 µJ of the 100.
        static void Decide(Slot slot, Decision decision)
        {
            decision.Upload(0, 0, 30e-3, 2 * Ms);
            decision.WakeAtSeconds = slot.NowSeconds > 0 ? null : 5 * Ms;
        }

        Assert.That(Assert.Throws<RunFailedException>(() => InEverySlot("", Decide))!.Message, Does.Contain("spends 0.00012 J"));
    }

    [TestCase("at_once", true)]
    [TestCase("next_slot", false)]
    public void A_battery_wakes_the_scheduler_as_it_fills(string usable, bool isWoken)
    {
        // The 6 µJ that are missing take 3 ms. Under next_slot, they come in only with the slot's end.
        InEverySlot($"slots: 1\ntiming: {{harvest_usable: {usable}}}\ndevices: {{battery_capacity: 106 uJ}}", (slot, decision) =>
        {
            Note(slot);
            decision.TransferPower(0, 2, 5 * Ms);
            decision.WakeOn = WakeCauses.Full;
        });

        AssertCalls(isWoken ? [(3, WakeCauses.Full)] : []);
    }

    [Test]
    public void A_task_that_the_cpu_completes_wakes_it_at_that_instant()
    {
        WithTasks("slots: 1", [(0, 1, 150), (1, 2, 400)], (slot, decision) =>
        {
            Note(slot);
            decision.CpuHertz.Fill(1e8);
            decision.WakeOn = WakeCauses.Done;
        });

        AssertCalls((2.5, WakeCauses.Done), (6, WakeCauses.Done));
    }

    [TestCase(0, "wakes itself without end")]
    [TestCase(1e-12, "wakes itself without end")]
    [TestCase(-1e-3, "a wake cannot lie in the past")]
    [TestCase(double.NaN, "wake_at_s is NaN")]
    public void A_scheduler_that_gets_nowhere_is_stopped(double stepSeconds, string message) =>
        Assert.That(
            Assert
                .Throws<RunFailedException>(() =>
                    InEverySlot("", (slot, decision) => decision.WakeAtSeconds = slot.NowSeconds + stepSeconds)
                )!
                .Message,
            Does.Contain(message)
        );

    private void Note(Slot slot) => calls.AddRange(slot.Causes == WakeCauses.None ? [] : [(slot.NowSeconds / Ms, slot.Causes)]);

    private void AssertCalls(params (double Ms, WakeCauses Causes)[] expected) =>
        Assert.That(calls.Select(call => (Math.Round(call.Ms, 9), call.Causes)), Is.EqualTo(expected));
}
