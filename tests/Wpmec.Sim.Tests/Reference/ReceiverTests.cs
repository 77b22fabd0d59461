namespace Wpmec.Sim.Tests;

/// <summary>Published receiver designs, run through the kernel. A slot lasts 1 s, and the band is 1 Hz wide unless a file says otherwise.</summary>
internal sealed class ReceiverTests : Sandbox
{
    [Test]
    public void Time_switching_and_power_splitting_give_their_rate_and_energy()
    {
        foreach (var row in Rows("rate-energy.csv"))
        {
            // Slot 0 uploads work whose result is too long for slot 1.
            var (share, gain) = (Number(row["harvest_share"]), row["received_w"]);
            var run = Run(
                $$"""
                slots: 2
                timing: {slot: 1 s, downloads: scheduled}
                access_points: {count: 1, max_wpt_power: 1 W, download_power: 1 W, noise_power: {{row["antenna_noise_w"]}}}
                devices: {count: 1, overhead: 1, result_ratio: 100, battery_capacity: 2 J, initial_energy: 1 J, conversion_noise: {{row[
                    "conversion_noise_w"
                ]}}, receive_power: {{row["decoding_w"]}}}
                channel: {type: fixed, uplink: 1, downlink: {{gain}}}
                harvester: {efficiency: {{row["efficiency"]}}}
                """,
                (slot, decision) =>
                {
                    decision.Upload(0, 0, 0.1, 1 - slot.Index);
                    decision.TransferPower(0, 1, slot.Index * share);
                    decision.DownloadWindows.Add(new(0, 0, 1, slot.Index * (1 - share)) { Split = Number(row["split"]) });
                }
            );

            Near(run.Of(Phase.Download).Sum(download => download.Bits!.Value), row["rate_bps_hz"]);
            Assert.That(run.Slots[1].HarvestedJoules - run.Slots[1].SpentJoules, Is.EqualTo(Number(row["net_harvest_w"])).Within(1e-13));
        }
    }

    [Test]
    public void A_full_duplex_access_point_charges_while_each_device_spends_its_harvest()
    {
        foreach (var devices in Rows("full-duplex.csv").GroupBy(row => row["case"]).Select(rows => rows.ToList()))
        {
            var run = Run(
                $$"""
                slots: 1
                timing: {slot: 1 s, harvest_usable: at_once}
                access_points: {count: 1, max_wpt_power: 1 W, noise_power: 1, duplex: full}
                devices: {count: {{devices.Count}}, overhead: 1, battery_capacity: 2 J, max_offload_power: 100, harvest_while_sending: false}
                channel: {type: fixed, downlink: 1, uplink: [{{string.Join(", ", devices.Select(row => row["gamma"]))}}]}
                harvester: {efficiency: 1}
                """,
                (_, decision) =>
                {
                    decision.WptWindows.Add(new(0, 1, 1) { StartSeconds = 0 });
                    foreach (var (i, row) in devices.Index())
                    {
                        var (start, seconds) = (Number(row["start_share"]), Number(row["upload_share"]));
                        decision.UploadWindows.Add(new(i, 0, start / seconds, seconds) { StartSeconds = start });
                    }
                }
            );

            devices.Index().ToList().ForEach(device => Near(run.Bits[0].Offloaded[device.Index], device.Item["rate_bps_hz"]));
        }
    }

    [Test]
    public void A_fixed_rate_is_lost_as_often_as_the_closed_form_says()
    {
        const int Slots = 200,
            Devices = 100;
        foreach (var row in Rows("outage.csv"))
        {
            // A device sends at a fixed power, or with one that follows its downlink.
            using var setup = Build(
                $$"""
                slots: {{Slots}}
                timing: {slot: 1 s}
                access_points: {count: 1, noise_power: 1}
                devices: {count: {{Devices}}, overhead: 1, battery_capacity: 1e9, initial_energy: 100%, max_offload_power: 1e6}
                channel: {type: rayleigh, uplink_gain: 1, downlink_gain: 1, path_loss_exponent: 0, reciprocal: {{row["link"]
                    == "reciprocal"}}}
                """,
                (slot, decision) =>
                {
                    for (var i = 0; i < Devices; i++)
                    {
                        var watts = Number(row["snr"]) * (row["link"] == "fixed-power" ? 1 : slot.Downlink(0)[i]);
                        decision.UploadWindows.Add(new(i, 0, watts, 1.0 / Devices) { BitsPerSecond = Number(row["rate_bps_hz"]) });
                    }
                }
            );

            var outage = Number(row["outage"]);
            var error = Math.Sqrt(outage * (1 - outage) / (Slots * Devices));
            Assert.That(new SimulationRun(setup).Run()[Metric.OutageRatio], Is.EqualTo(outage).Within(4 * error), row["link"]);
        }
    }

    [Test]
    public void The_best_mix_of_backscatter_and_harvesting_gives_its_throughput()
    {
        foreach (var row in Rows("backscatter-optimum.csv"))
        {
            var (idle, share, watts) = (Number(row["idle_share"]), Number(row["harvest_share"]), Number(row["upload_w"]));
            var run = Run(
                $$"""
                slots: 1
                network: {bandwidth: {{row["bandwidth_hz"]}}}
                timing: {slot: 1 s, harvest_usable: at_once}
                access_points: {count: 1, max_wpt_power: 1 W, noise_power: {{row["noise_over_gain_w"]}}}
                devices: {count: 1, overhead: {{row["overhead"]}}, circuit_power: {{row["circuit_w"]}}}
                channel: {type: fixed, uplink: 1, downlink: {{Invariant($"{Number(row["harvested_w"]) * 100}")}}}
                harvester: {efficiency: 0.01}
                """,
                (_, decision) =>
                {
                    var carrier = 1 - idle;
                    decision.WptWindows.Add(new(0, 1, carrier) { StartSeconds = 0 });
                    decision.UploadWindows.Add(
                        new(0, 0, 0, (1 - share) * carrier)
                        {
                            StartSeconds = share * carrier,
                            Reflect = 1,
                            BitsPerSecond = Number(row["backscatter_bps"]),
                        }
                    );
                    decision.UploadWindows.Add(new(0, 0, watts, watts > 0 ? idle : 0) { StartSeconds = carrier });
                }
            );

            Near(run["throughput_bps"], row["throughput_bps"]);
            Assert.That(run["battery_j"], Is.LessThan(1e-14), "The optimum spends its whole harvest.");
        }
    }

    [Test]
    public void Frames_of_backscatter_and_uploads_replay_packet_by_packet()
    {
        var rows = Rows("backscatter-frames.csv");
        var frames = rows.Chunk(3).ToList();

        // Slot 0 only fills the queues. A packet is a bit, and a unit of time or energy is a second or a joule.
        Write(
            "a.csv",
            string.Join(
                '\n',
                frames[0]
                    .Select(row => $"0,{row["device"]},{row["queue"]}")
                    .Concat(rows.Select(row => $"{Number(row["frame"]) + 1},{row["device"]},{row["admitted"]}"))
                    .Prepend("slot,device,bits")
            )
        );
        var groups = frames[0]
            .Select(row => $"{{count: 1, overhead: 1, max_offload_power: 1, battery_capacity: 5, initial_energy: {row["battery"]}}}");
        var run = Run(
            $$"""
            slots: {{frames.Count + 1}}
            timing: {slot: 10 s, harvest_usable: at_once}
            access_points: {count: 1, max_wpt_power: 1 W, noise_power: 1}
            devices: [{{string.Join(", ", groups)}}]
            channel: {type: fixed, uplink: 1, downlink: 1}
            harvester: {efficiency: 1}
            arrivals: {type: trace, file: a.csv}
            """,
            (slot, decision) =>
            {
                var (reflectFrom, sendFrom) = (0.0, 3.0);
                decision.WptWindows.Add(new(0, 1, slot.Index > 0 ? 3 : 0) { StartSeconds = 0 });
                foreach (var (i, row) in slot.Index > 0 ? frames[(int)slot.Index - 1].Index() : [])
                {
                    Assert.That(
                        new[] { slot.BacklogBits[i], slot.BatteryJoules[i] },
                        Is.EqualTo(new[] { Number(row["queue"]), Number(row["battery"]) }).Within(1e-9)
                    );
                    var (reflecting, sending) = (Number(row["backscatter_time"]), Number(row["upload_time_used"]));
                    decision.UploadWindows.Add(
                        new(i, 0, 0, reflecting)
                        {
                            StartSeconds = reflectFrom,
                            Reflect = 1,
                            BitsPerSecond = 1,
                        }
                    );
                    decision.UploadWindows.Add(new(i, 0, 1, sending) { StartSeconds = sendFrom, BitsPerSecond = 1 });
                    (reflectFrom, sendFrom) = (reflectFrom + reflecting, sendFrom + sending);
                }
            }
        );

        Assert.That(run.Bits.Skip(1).SelectMany(slot => slot.Offloaded), Is.EqualTo(rows.Select(row => Number(row["sent"]))).Within(1e-9));
    }

    private static void Near(double actual, string expected) =>
        Assert.That(actual, Is.EqualTo(Number(expected)).Within(1e-9 * Number(expected) + 1e-12));

    private List<Dictionary<string, string>> Rows(string name) => Table(Needs.Reference("edge/" + name));

    private RunSettings WithDefaults(string yaml)
    {
        Write("base.yaml", "network: {bandwidth: 1}\narrivals: saturated\nscheduler: {type: python, id: test}");
        return Settings("extends: base.yaml\n" + yaml);
    }

    private Observed Run(string yaml, Action<Slot, Decision> decide) => new(WithDefaults(yaml), decide);

    private RunSetup Build(string yaml, Action<Slot, Decision> decide) =>
        new RunBuilder(WithDefaults(yaml), 1).Build(new("test", new Observed.Deciding(decide)));
}
