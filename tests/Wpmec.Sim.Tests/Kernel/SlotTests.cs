namespace Wpmec.Sim.Tests;

internal sealed class SlotTests : HandWorked
{
    [Test]
    public void Local_computing_takes_its_bits_first_and_the_rest_of_an_upload_is_idle()
    {
        var run = InSlotOne("", decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Upload(0, 0, 1e-3, 10 * Ms);
        });

        Close(run["local_bits"], 1000);
        Close(run["offloaded_bits"], 4000);
        Close(run["spent_j"], 20e-6);
        Close(run["idle_j"], 6e-6);
        Close(run["edge_energy_per_slot_j"], 4e-3 / 4);
        Close(run["backlog_bits"], 5000);
        Close(run["latency_s"], (10_000 + 3 * 5000) / 10_000.0 * 10 * Ms);
        Close(run["delay_mean_s"], 10 * Ms);
    }

    [Test]
    public void A_cpu_without_work_spends_as_commanded()
    {
        var run = InSlotOne("arrivals: {scale: 0}", decision => decision.CpuHertz[1] = 1e8);

        Close(run["idle_j"], 10e-6);
        Close(run["battery_j"], 190e-6);
        Assert.That(new[] { run.Metrics["latency_s"], run.Metrics["delay_mean_s"], run.Metrics["delay_p99_s"] }, Is.All.Null);
        Assert.That(run["unstable_devices"], Is.Zero);
    }

    [Test]
    public void The_cap_applies_after_the_slots_spending()
    {
        var run = InSlotOne("devices: {battery_capacity: 100 uJ}", decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.TransferPower(0, 2, 10 * Ms);
        });

        Close(run["harvested_j"], 40e-6);
        Close(run["overflow_j"], 10e-6 + 20e-6);
        Close(run["wpt_energy_per_slot_j"], 0.02 / 4);
    }

    [Test]
    public void A_battery_below_a_femtojoule_is_exactly_empty()
    {
        var run = InSlotOne("devices: {count: 1, initial_energy: 1 uJ}", decision => decision.Upload(0, 0, 1e-4 * (1 - 1e-10), 10 * Ms));

        Assert.That(run["battery_j"], Is.Zero);
    }

    [Test]
    public void Bits_leave_first_in_first_out()
    {
        // Of 1,000 bits that arrive in each slot, 500 are finished: those of slot 0 wait 1 and 2 slots, and those of slot 1 wait 2 and 3.
        var run = InEverySlot("slots: 5\narrivals: {type: constant, bits: 1000}", (_, decision) => decision.CpuHertz.Fill(5e7));

        Close([run["delay_mean_s"], run["delay_p50_s"], run["delay_p95_s"]], 20 * Ms, 20 * Ms, 30 * Ms);
    }

    [Test]
    public void The_warm_up_is_left_out()
    {
        var run = InEverySlot("warmup: 2", (slot, decision) => decision.TransferPower(0, slot.Index < 2 ? 2 : 1, 10 * Ms));

        Close(run["energy_per_slot_j"], 0.01);
        Assert.That(run["arrived_bits"], Is.Zero);
    }

    [Test]
    public void Thousands_of_simultaneous_events_keep_their_order()
    {
        var run = InSlotOne(
            "slots: 2\naccess_points: {count: 1500, placement: grid, cpu_frequency: 1 GHz}\ndevices: {count: 1500}",
            decision =>
            {
                for (var k = 0; k < 1500; k++)
                {
                    decision.Upload(k, k, 1e-3, 2 * Ms);
                }
            }
        );

        Assert.That(run.Of(Phase.Result).Select(result => result.Device), Is.EqualTo(Enumerable.Range(0, 1500)));
        Close(run["delay_mean_s"], 4 * Ms);
    }

    [Test]
    public void A_crowded_queue_pools_its_batches_but_keeps_their_bits_and_mean_age()
    {
        var (queue, delays) = (new BitQueue(mostBatches: 64), new DelayHistogram());
        for (var slot = 0; slot < 10_000; slot++)
        {
            queue.Add(new Batch(slot, 1));
        }

        queue.Finish(double.PositiveInfinity, 10_000, delays);
        var (bits, mean, quantiles) = delays.Summarise([0.5]);

        Close([bits, mean!.Value], 10_000, 5000.5);
        Assert.That(quantiles[0], Is.EqualTo(5000).Within(10_000.0 / 64));
    }

    private static IEnumerable<TestCaseData> BrokenDecisions()
    {
        return
        [
            Case("device 1: the CPU frequency is 600000000 Hz; it must be from 0 to 500000000", decision => decision.CpuHertz[1] = 6e8),
            Case("device 0: the CPU frequency is NaN", decision => decision.CpuHertz[0] = double.NaN),
            Case("device 0: the CPU frequency is -1", decision => decision.CpuHertz[0] = -1),
            Case("device 1 spends 0.00027 J on computing and uploading, but its battery holds 0.0001 J", decision =>
                decision.CpuHertz[1] = 3e8
            ),
            Case("AP 0: the WPT power is 2.1 W", decision => decision.TransferPower(0, 2.1, Ms)),
            Case("WPT names AP 1; the indexes run from 0 to 0", decision => decision.TransferPower(1, 1, Ms)),
            Case("AP 0: the WPT lasts NaN s", decision => decision.TransferPower(0, 1, double.NaN)),
            Case("device 0: the upload power is 0.2 W", decision => decision.Upload(0, 0, 0.2, 1e-6)),
            Case("device 0: the upload lasts -1 s", decision => decision.Upload(0, 0, 0, -1)),
            Case("an upload names device -1", decision => decision.Upload(-1, 0, 0, Ms)),
            Case("AP 0 transfers power twice", decision => Twice(() => decision.TransferPower(0, 1, Ms))),
            Case("device 1 uploads twice", decision => Twice(() => decision.Upload(1, 0, 0, Ms))),
            Case("threw InvalidOperationException: out of ideas", _ => throw new InvalidOperationException("out of ideas")),
        ];

        static TestCaseData Case(string message, Action<Decision> decide) => new TestCaseData(message, decide).SetArgDisplayNames(message);

        static void Twice(Action act)
        {
            act();
            act();
        }
    }

    [TestCaseSource(nameof(BrokenDecisions))]
    public void A_broken_rule_fails_the_run_with_its_place_and_numbers(string message, Action<Decision> decide) =>
        Assert.That(Failure("", decide), Does.StartWith("scheduler 'test', slot 1: ").And.Contain(message));

    [Test]
    public void The_tolerance_is_one_part_in_ten_million()
    {
        Close(
            InSlotOne("", decision => decision.TransferPower(0, 2, 10 * Ms * (1 + 0.9e-7)))["wpt_energy_per_slot_j"],
            0.005 * (1 + 0.9e-7)
        );
        Assert.That(Failure("", decision => decision.TransferPower(0, 2, 10 * Ms * (1 + 1.1e-7))), Does.Contain("do not fit"));
    }

    [Test]
    public void A_long_warm_up_does_not_shorten_the_window_for_stability() =>
        Assert.That(Run("arrivals: {scale: 0.75}\nwarmup: 9990")[Metric.UnstableDevices], Is.Zero);
}
