using static Wpmec.Sim.Tests.FeatureMix;

namespace Wpmec.Sim.Tests;

/// <summary>The bundled schedulers with several antennas, and on channels that they do not steer.</summary>
internal sealed class AntennaFeatureTests : Sandbox
{
    private static readonly string[] Schedulers = [.. RandomScenarios.Schedulers.Union(["lodco", "edf", "equal-share", "earliest-finish"])];

    [Test]
    [Category("Slow")]
    public void A_scheduler_keeps_every_rule_or_is_refused_by_name([ValueSource(nameof(Schedulers))] string scheduler)
    {
        var (random, runs, working) = (new Random(30), 0, 0);
        while (runs < 40)
        {
            var (yaml, reasons) = Mix(random, scheduler, random.Pick("slot_end", "any_time"));
            if (reasons.Count > 0)
            {
                continue;
            }

            var (antennas, access, combining) = (
                random.Pick(1, 2, 2, 4),
                random.Pick("tdma", "fdma", "noma", "sdma", "sdma"),
                random.Pick("mmse", "mr", "zf", "zf")
            );
            List<string> keys =
            [
                $"access_points.antennas={antennas}",
                $"access_points.beam={random.Pick("isotropic", "steered")}",
                $"access_points.height={random.Pick(0, 2)}",
                $"network.access={access}",
                $"network.combining={combining}",
                .. Sometimes("channel.flight={propulsion: rotary}"),
                .. Sometimes("channel.surface={position: [0.5, 0.5], elements: 3, ap_gain: 0.05}"),
                .. Sometimes("network.rate_margin=2 dB"),
                .. scheduler is "edf" or "earliest-finish" ? Sometimes("scheduler.react=true") : [],
            ];
            if (
                scheduler == "harvest-then-transmit"
                && access is "noma" or "sdma"
                && combining == "zf"
                && Settings(yaml).Devices.Sum(group => ((IGroup)group).Size) > antennas
            )
            {
                Assert.That(Refusal(yaml, [.. keys]).Single(), Does.Contain("network.combining"));
                continue;
            }

            // The kernel fails a run at the first decision that breaks a rule.
            runs++;
            Assert.That(
                () => working += Run(yaml, [.. keys])[Metric.Throughput] > 0 ? 1 : 0,
                Throws.Nothing,
                $"{yaml}\n{string.Join(' ', keys)}"
            );
        }

        Assert.That(working, Is.AtLeast(10), "Doing nothing is valid too, so enough of the runs must do work.");

        string[] Sometimes(string key) => random.Next(3) == 0 ? [key] : [];
    }

    [TestCase("zf", 2)]
    [TestCase("mmse", 4)]
    public void Equal_share_admits_as_many_as_the_combiner_takes(string combining, int senders)
    {
        var run = Observe(
            $$"""
            slots: 1
            network: {access: sdma, combining: {{combining}} }
            access_points: {count: 1, antennas: 2}
            devices: {count: 5, initial_energy: 100%}
            arrivals: saturated
            scheduler: equal-share
            """
        );

        Assert.That(run.Of(Phase.Upload).Select(upload => upload.Device).Distinct().Count(), Is.EqualTo(senders));
    }

    /// <summary>With the gain of the WPT, a result would take 16 ms of download windows, and not 0.8 ms.</summary>
    [Test]
    public void Deadlines_are_planned_with_the_gain_of_a_beamed_download([Values("edf", "earliest-finish")] string scheduler)
    {
        var metrics = Run(
            $$"""
            slots: 11
            timing: {download_window: 2 ms}
            access_points: {count: 1, antennas: 64, download_power: 1 W}
            devices: {count: 1, max_cpu_frequency: 0, result_ratio: 0.2, deadline: 15 ms, stop_when_done: true, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-4, downlink: 1e-10}
            arrivals: {type: periodic, bits: 1000, period_slots: 5}
            scheduler: {type: {{scheduler}}, wpt_share: 0}
            """
        );

        Assert.That(metrics["tasks_completed"], Is.Positive);
        Assert.That(metrics["tasks_dropped"], Is.Zero);
    }
}
