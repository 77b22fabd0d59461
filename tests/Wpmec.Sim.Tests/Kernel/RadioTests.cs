namespace Wpmec.Sim.Tests;

internal sealed class RadioTests : HandWorked
{
    [Test]
    public void Under_fdma_a_share_scales_the_band_and_its_noise()
    {
        // SNR 3 on a quarter of the band, and 1 on the rest.
        var run = InSlotOne("network: {access: fdma}", decision =>
        {
            decision.Upload(0, 0, 0.75e-3, 4 * Ms, share: 0.25);
            decision.Upload(1, 0, 0.75e-3, 2 * Ms);
        });

        Close(run.Bits[1].Offloaded, 2000, 1500);
        Close(run.Milliseconds(Phase.Upload), 10, 12, 10, 14);
    }

    [Test]
    public void Under_noma_the_first_sender_speeds_up_when_the_second_stops()
    {
        // Device 0 has an SINR of 3/(1 + 2) for 1 ms, and then of 3. Device 1 is decoded last, and hears nobody.
        var run = InSlotOne("network: {access: noma}", decision =>
        {
            decision.Upload(0, 0, 3e-3, 2 * Ms);
            decision.Upload(1, 0, 2e-3, 1 * Ms);
        });

        Close(run.Bits[1].Offloaded, 1000 + 2000, 1000 * Math.Log2(3));
    }

    [TestCase(true, 5 + 10 * 2)]
    [TestCase(false, 10 + 5 * 2)]
    public void On_a_shared_band_a_sender_disturbs_only_while_it_radiates(bool stops, double kilobits)
    {
        // Each has an SINR of 1 while both send. Device 0's task takes 5 ms, after which device 1 would have an SNR of 3.
        var run = InSlotOne(
            $$"""
            timing: {slot: 15 ms}
            access_points: {count: 2}
            network: {shared_band: true}
            channel: {uplink: [[2e-6, 2e-6], [1e-6, 3e-6]]}
            devices: [{count: 1, overhead: 1, initial_energy: 1 mJ, deadline: 1 s, stop_when_done: {{stops}}}, {count: 1, overhead: 1, initial_energy: 1 mJ, arrivals: saturated}]
            """,
            decision =>
            {
                decision.Upload(0, 0, 1e-3, 10 * Ms);
                decision.Upload(1, 1, 1e-3, 15 * Ms);
            }
        );

        Close([run["task_delay_mean_s"], run.Bits[1].Offloaded[1]], 5 * Ms, 1000 * kilobits);
    }

    [Test]
    public void Uploads_harvests_and_downloads_follow_each_draw_of_the_channel()
    {
        // Four draws of 2.5 ms. The scheduler sees the first. The download has 2,000 bits per ms, then none, and goes on in the next slot.
        Write("h.csv", "slot,device,ap,uplink,downlink\n0,0,0,1e-6,2e-3\n1,0,0,3e-6,1e-3\n2,0,0,0,1e-3\n3,0,0,0,0");
        var run = InEverySlot(
            "timing: {channel_updates: 4, download_window: 4 ms}\nchannel: {type: trace, file: h.csv, repeat: true}\ndevices: {count: 1, result_ratio: 1}",
            (slot, decision) =>
            {
                Assert.That(slot.Uplink(0)[0], Is.EqualTo(1e-6));
                decision.TransferPower(0, 2, slot.Index == 0 ? 3 * Ms : 0);
                decision.Upload(0, 0, 1e-3, slot.Index == 1 ? 3 * Ms : 0);
            }
        );

        Close([run["harvested_j"], run["offloaded_bits"]], 2.5 * 4e-6 + 0.5 * 2e-6, 2500 + 0.5 * 2000);
        Close(run.Milliseconds(Phase.Download), 16, 17.5, 26, 26.25);
        Assert.That(run.Of(Phase.Channel), Has.Count.EqualTo(16));
    }

    [Test]
    public void The_scheduler_sees_estimates_and_the_physics_the_truth()
    {
        var decibels = new List<double>();
        var run = InEverySlot("slots: 2000\narrivals: saturated\nnetwork: {estimation_error: 3 dB}", (slot, decision) =>
        {
            decibels.AddRange(10 * Math.Log10(slot.Uplink(0)[0] / 1e-6), 10 * Math.Log10(slot.Downlink(0)[1] / 1e-3));
            decision.Upload(0, 0, 1e-3, 0.01 * Ms);
        });

        Close(run["offloaded_bits"], 2000 * 10);
        Assert.That(
            new[] { decibels.Average(), Math.Sqrt(decibels.Average(error => error * error)) },
            Is.EqualTo(new[] { 0, 3.0 }).Within(0.15)
        );
    }

    [TestCase("fdma", 0.7, "the shares on AP 0 sum to 1.4 (device 0 0.7, device 1 0.7)")]
    [TestCase("fdma", double.NaN, "the share of the band is NaN")]
    [TestCase("noma", 0.5, "shares need network.access: fdma")]
    public void A_broken_share_fails_with_the_numbers(string access, double share, string message) =>
        Assert.That(
            Failure($"network: {{access: {access}}}", decision =>
                Array.ForEach([0, 1], device => decision.Upload(device, 0, 1e-3, Ms, share))
            ),
            Does.Contain(message)
        );

    [Test]
    public void A_channel_that_does_not_say_it_can_be_drawn_within_a_slot_is_refused()
    {
        Write(
            "Old.cs",
            """[Model("old", "")] public sealed class C : IChannel { public void Draw(long slot, Span<double> up, Span<double> down) { } }"""
        );

        Assert.That(
            Refusal("plugins: [Old.cs]\nchannel: old\ntiming: {channel_updates: 2}").Single(),
            Does.Contain("s.yaml:2:").And.Contain("SupportsUpdates")
        );
    }

    [Test]
    public void The_sum_rate_of_noma_is_that_of_the_summed_powers_in_any_order()
    {
        var (random, expected) = (new Random(1), new List<double>());
        var run = InEverySlot(
            "slots: 200\narrivals: saturated\nchannel: rayleigh\nnetwork: {access: noma}\ndevices: {count: 5, battery_capacity: 1, initial_energy: 1}",
            (slot, decision) =>
            {
                var received = 0.0;
                foreach (var device in Enumerable.Range(0, 5).OrderBy(_ => random.Next()).Take(random.Next(1, 6)))
                {
                    var watts = random.LogUniform(1e-5, 0.1);
                    decision.Upload(device, 0, watts, 10 * Ms);
                    received += watts * slot.Uplink(0)[device];
                }

                expected.Add(1e4 * Math.Log2(1 + received / 1e-9));
            }
        );

        Close(run.Slots.Select(slot => slot.OffloadedBits), [.. expected]);
    }

    [TestCase("network.access=fdma", "")]
    [TestCase("network.access=noma", "")]
    [TestCase("timing.channel_updates=7", "channel=fixed")]
    public void A_feature_with_nothing_to_act_on_changes_nothing(string change, string setting)
    {
        var random = new Random(2);
        for (var trial = 0; trial < 40; trial++)
        {
            // The decisions make no choices that rounding could tip, and give each access point at most one upload.
            var yaml = RandomScenarios.Next(random, withTasks: true);
            string[] common = setting.Length > 0 ? [setting] : [];
            var plain = new Observed(Settings(yaml, common), DecideBlindly);
            var changed = new Observed(Settings(yaml, [.. common, change]), DecideBlindly);

            foreach (var name in new[] { "offloaded_bits", "throughput_bps", "harvested_j", "energy_per_slot_j", "dropped_bits" })
            {
                Assert.That(changed[name], Is.EqualTo(plain[name]).Within(1e-6 * plain[name] + 1e-12), $"{name}\n{yaml}");
            }
        }
    }

    [Test]
    public void Interference_never_adds_bits([Values("tdma", "fdma", "noma")] string access)
    {
        Observed With(bool isShared)
        {
            var random = new Random(3);
            return InEverySlot(
                $"slots: 100\narrivals: saturated\nchannel: rayleigh\naccess_points: {{count: 3}}\nnetwork: {{access: {access}, shared_band: {isShared}}}\n"
                    + "devices: {count: 6, battery_capacity: 1, initial_energy: 1}",
                (_, decision) =>
                    Enumerable
                        .Range(0, 6)
                        .ToList()
                        .ForEach(i => decision.Upload(i, random.Next(3), random.LogUniform(1e-5, 0.1), random.NextDouble() * Ms))
            );
        }

        var losses = With(false)
            .Bits.Zip(With(true).Bits)
            .SelectMany(slot => slot.First.Offloaded.Zip(slot.Second.Offloaded, (apart, shared) => 1 - shared / apart))
            .ToList();

        Assert.That(losses, Has.All.GreaterThan(-1e-9).And.Some.GreaterThan(0.5));
    }

    [TestCase("ambient: constant", "ambient energy")]
    [TestCase("devices: {deadline: 1 s}", "can be dropped")]
    [TestCase("network: {access: noma}", "upload to an access point at once")]
    [TestCase("network: {wpt_sources: unlimited}", "send power at once")]
    [TestCase("arrivals: saturated", "no known long-run mean")]
    public void The_bound_declines_what_could_beat_it(string yaml, string reason) =>
        Assert.That(
            EnergyBound.Compute(new RunBuilder(Settings(yaml), 1), default),
            Has.Property("Joules").Null.And.Property("Reason").Contains(reason)
        );

    [Test]
    public void The_bound_holds_under_what_only_takes_choices_away()
    {
        const string System =
            "slots: 20_000\nwarmup: 5000\ndevices: {count: 8, idle_power: 0.1 uW}\naccess_points: {count: 3}\narrivals: {scale: 0.4}\nscheduler: priced";
        foreach (var change in new[] { "network.shared_band=true", "timing.channel_updates=3", "network.estimation_error=3 dB" })
        {
            var (run, bound) = (Run(System, change), EnergyBound.Compute(new RunBuilder(Settings(System, change), 1), default));

            Assert.That(run.Stability, Is.Not.EqualTo(Stability.Unstable), change);
            Assert.That(run[Metric.Energy], Is.GreaterThan(bound.Joules!.Value), change);
        }
    }

    private static void DecideBlindly(Slot slot, Decision decision)
    {
        var (network, seconds) = (slot.Network, slot.Network.Timing.RadioSeconds / 3);
        decision.TransferPower(0, network.AccessPoints[0].MaxWptWatts, seconds);
        for (var ap = 0; ap < Math.Min(network.AccessPoints.Count, network.Devices.Count); ap++)
        {
            var device = (int)((slot.Index + ap) % network.Devices.Count);
            decision.Upload(
                device,
                ap,
                Math.Min(network.Devices[device].MaxUploadWatts, slot.BatteryJoules[device] / seconds / 2),
                seconds
            );
        }
    }
}
