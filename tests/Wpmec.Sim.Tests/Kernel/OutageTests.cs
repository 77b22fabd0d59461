namespace Wpmec.Sim.Tests;

/// <summary>Uploads at a fixed rate. Each case runs under both battery rules.</summary>
[TestFixture("next_slot")]
[TestFixture("at_once")]
internal sealed class OutageTests(string usable) : HandWorked
{
    [TestCase(2.5, 0)]
    [TestCase(3, 1)]
    public void A_window_is_lost_whole_if_the_channel_falls_below_its_rate_at_any_time(double milliseconds, int lost)
    {
        var run = InSlotOne(Fading() + "devices: {count: 1}", decision =>
            decision.UploadWindows.Add(new(0, 0, 1e-3, milliseconds * Ms) { BitsPerSecond = 5e5 })
        );

        var (lostBits, sentBits) = (lost * 500 * milliseconds, (1 - lost) * 500 * milliseconds);
        Assert.That(
            new[] { run["outage_ratio"], run["lost_bits"], run["offloaded_bits"], run["backlog_bits"] },
            Is.EqualTo(new[] { lost, lostBits, sentBits, 5000 - sentBits }).Within(1e-9)
        );
        Assert.That(
            new[] { run["spent_j"], run["idle_j"] },
            Is.EqualTo(new[] { milliseconds * 1e-6, lost * milliseconds * 1e-6 }).Within(1e-18)
        );
    }

    [Test]
    public void A_task_whose_packet_is_lost_waits_for_a_later_window([Values("partial", "binary")] string offloading)
    {
        // The second task is under way during the fade. The third follows it, and it gets through in the next slot.
        var run = WithTasks(
            Fading() + $"slots: 2\ndevices: {{count: 1, stop_when_done: true, offloading: {offloading}}}",
            [(0, 0, 2000), (0, 0, 3000), (0, 0, 1000)],
            (slot, decision) =>
                decision.UploadWindows.Add(Upload(0, slot.Index == 0 ? 0 : 5, slot.Index == 0 ? 10 : 5) with { BitsPerSecond = 1e6 })
        );

        Close(run.Of(Phase.Done).Select(task => task.AgeSeconds!.Value / Ms), 2, 6, 18);
        Close([run["outage_ratio"], run["lost_bits"], run["spent_j"]], 0.25, 3000, 9e-6);
    }

    [TestCase(1e6, 1000)]
    [TestCase(1.5e6, 0)]
    public void Under_noma_a_lost_packet_is_not_cancelled(double firstRate, double bitsOfEach)
    {
        // The first has an SINR of 2/(1 + 1). The second has an SNR of 1 if that is cancelled, and otherwise an SINR of 1/3.
        var run = InSlotOne($"timing: {{harvest_usable: {usable}}}\nnetwork: {{access: noma}}", decision =>
        {
            decision.UploadWindows.Add(new(0, 0, 2e-3, Ms) { BitsPerSecond = firstRate });
            decision.UploadWindows.Add(new(1, 0, 1e-3, Ms) { BitsPerSecond = 1e6 });
        });

        Close(run.Bits[1].Offloaded, bitsOfEach, bitsOfEach);
    }

    [TestCase(9, 0)]
    [TestCase(10, 4)]
    public void A_margin_lowers_the_rate_that_the_seen_gain_allows(double decibels, double milliseconds)
    {
        var run = InSlotOne(Fading() + Invariant($"devices: {{count: 1}}\nnetwork: {{rate_margin: {decibels} dB}}"), decision =>
            decision.Upload(0, 0, 1e-3, 4 * Ms)
        );

        Assert.That(run["offloaded_bits"], Is.EqualTo(1000 * milliseconds * Math.Log2(1.1)).Within(1e-9));
    }

    [Test]
    public void With_true_gains_and_no_margin_nothing_is_lost()
    {
        var (random, packets) = (new Random(5), 0);
        for (var trial = 0; trial < 30; trial++)
        {
            string[] keys =
            [
                .. RandomScenarios.RadioKeys(random),
                "network.estimation_error=0",
                "timing.channel_updates=1",
                "network.rate_margin=0",
                "slots=30",
            ];
            var yaml = RandomScenarios.Next(random, "lco", withTasks: true);
            var run = new Observed(Settings(yaml, [.. keys, $"timing.harvest_usable={usable}"]), (slot, decision) =>
                RandomDecisions.Decide(random, slot, decision)
            );

            Assert.That(run["lost_bits"], Is.Zero, $"{yaml}\n{string.Join(' ', keys)}");
            packets += (int)run.Slots.Sum(slot => slot.Packets);
        }

        Assert.That(packets, Is.GreaterThan(300));
    }

    /// <summary>The uplink carries 1,000 bits per ms, but for a fade of 10 dB from 2.5 to 5 ms in each slot.</summary>
    private string Fading()
    {
        Write("h.csv", "slot,device,ap,uplink,downlink\n0,0,0,1e-6,0\n1,0,0,1e-7,0\n2,0,0,1e-6,0\n3,0,0,1e-6,0");
        return $"timing: {{harvest_usable: {usable}, channel_updates: 4}}\nchannel: {{type: trace, file: h.csv, repeat: true}}\n";
    }
}
