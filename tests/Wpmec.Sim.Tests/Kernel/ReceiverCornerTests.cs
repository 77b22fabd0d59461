namespace Wpmec.Sim.Tests;

/// <summary>Corners where packets, pauses and power switches meet the other rules. Each case runs under both battery rules.</summary>
[TestFixture("next_slot")]
[TestFixture("at_once")]
internal sealed class ReceiverCornerTests(string usable) : HandWorked
{
    private string Rule => $"timing: {{harvest_usable: {usable}}}\n";

    [TestCase(2e6, 1, 4000, 0)]
    [TestCase(1e6, 0, 0, 2000)]
    public void A_packet_counts_when_its_task_is_dropped_while_it_is_sent(double rate, double outage, double lostBits, double sentBits)
    {
        var run = WithTasks(Rule + "slots: 1\ndevices: {count: 1, deadline: 2 ms, stop_when_done: true}", [(0, 0, 5000)], (_, decision) =>
            decision.UploadWindows.Add(Upload(0, 0, 5) with { BitsPerSecond = rate })
        );

        Assert.That(
            new[] { run.Metrics["outage_ratio"], run["lost_bits"], run["offloaded_bits"], run["dropped_bits"], run["idle_j"] / 1e-6 },
            Is.EqualTo(new[] { outage, lostBits, sentBits, 5000, 2 * outage }).Within(1e-9)
        );
    }

    [Test]
    public void A_margin_counts_backscatter_whose_wpt_begins_later()
    {
        var run = InSlotOne(Rule + "network: {access: noma, rate_margin: 0 dB}\naccess_points: {duplex: full}", decision =>
        {
            decision.WptWindows.Add(Wpt(1, 1));
            decision.UploadWindows.Add(Upload(0, 0, 2));
            decision.UploadWindows.Add(Upload(1, 0, 2) with { Watts = 0, Reflect = 0.5 });
        });

        // The reflection is as strong as the noise.
        Close(run.Bits[1].Offloaded[0], 2000 * Math.Log2(1.5));
    }

    [Test]
    public void Devices_that_go_off_together_make_one_call()
    {
        var seen = new List<(bool, bool)>();
        InEverySlot(Rule + "slots: 1\ndevices: {idle_power: 20 mW, restart_level: 50%}", (slot, decision) =>
        {
            seen.Add((slot.IsOn(0), slot.IsOn(1)));
            decision.WakeOn = WakeCauses.Off;
        });

        Assert.That(seen, Is.EqualTo(new[] { (true, true), (false, false) }));
    }

    [Test]
    public void Rounding_does_not_bind_a_whole_task_to_a_cpu_that_is_paused_at_once()
    {
        var run = WithTasks(
            Rule + "slots: 2\ndevices: {count: 1, offloading: binary, compute_while_sending: false}",
            [(0, 0, 1000)],
            (slot, decision) =>
            {
                if (slot.Index == 0)
                {
                    decision.ComputeWindows.Add(Compute(0, 3, 1));
                }

                decision.UploadWindows.Add(Upload(0, 3, 2) with { StartSeconds = Math.BitIncrement(3 * Ms) });
            }
        );

        Close([run["local_bits"], run["offloaded_bits"]], 0, 1000);
    }

    [Test]
    public void Bits_that_come_back_from_a_paused_cpu_and_a_lost_packet_keep_their_order()
    {
        // In slot 2, the CPU holds the first 100 bits and the radio the next. Both give them back, and slot 3 sends the oldest.
        var changes = "arrivals: {bits: 100, period_slots: 1}\ndevices: {count: 1, compute_while_sending: false}";
        var run = InEverySlot(Rule + changes, (slot, decision) =>
        {
            if (slot.Index == 2)
            {
                decision.ComputeWindows.Add(Compute(0, 0, 1));
                decision.UploadWindows.Add(Upload(0, 0, 2) with { BitsPerSecond = 2e6 });
            }
            else if (slot.Index == 3)
            {
                decision.UploadWindows.Add(Upload(0, 0, 0.1));
            }
        });

        Close(run["delay_mean_s"], 20.1 * Ms);
    }

    [Test]
    public void A_rate_far_above_the_capacity_is_lost_however_short_the_packet([Values(1e15, 1e30)] double rate)
    {
        var run = WithTasks(Rule + "slots: 1\ndevices: {count: 1, stop_when_done: true}", [(0, 0, 1000)], (_, decision) =>
            decision.UploadWindows.Add(Upload(0, 1, 5) with { BitsPerSecond = rate })
        );

        Close([run["outage_ratio"], run["lost_bits"]], 1, 1000);
    }

    [Test]
    public void What_rounding_leaves_of_a_backlog_is_no_packet()
    {
        var run = InSlotOne(Rule + "arrivals: {bits: 1000}\ndevices: {count: 1}", decision =>
        {
            decision.CpuHertz[0] = 1e8 * (1 - 1e-15);
            decision.UploadWindows.Add(new(0, 0, 1e-3, Ms) { BitsPerSecond = 2e6 });
        });

        Assert.That(run.Metrics["outage_ratio"], Is.Null);
    }
}
