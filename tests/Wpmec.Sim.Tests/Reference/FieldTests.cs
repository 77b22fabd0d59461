using Row = System.Collections.Generic.Dictionary<string, double>;

namespace Wpmec.Sim.Tests;

/// <summary>Results of other models of the field, replayed through the kernel.</summary>
internal sealed class FieldTests : Sandbox
{
    [Test]
    public void Lydroo_replays_with_its_bits_and_its_devices_energy()
    {
        var rows = Rows("lydroo.csv");
        var frames = rows.Chunk(10).ToList();
        WriteRows("gains.csv", "slot,device,ap,uplink,downlink", rows, row => $"{row["slot"]},{row["device"]},0,{row["gain"]},0");
        WriteRows("arrivals.csv", "slot,device,bits", rows, row => $"{row["slot"]},{row["device"]},{row["arrival_bits"]}");
        var run = Observe(
            $$"""
            slots: {{frames.Count}}
            network: {bandwidth: 2 MHz}
            timing: {slot: 1 s}
            access_points: {count: 1, noise_power: 7.96214341106997e-15}
            devices: {count: 10, max_cpu_frequency: 300 MHz, cpu_energy_coefficient: 1e-26, cycles_per_bit: 100, battery_capacity: 1000, initial_energy: 100%}
            channel: {type: trace, file: gains.csv}
            arrivals: {type: trace, file: arrivals.csv}
            """,
            (slot, decision) =>
            {
                // The source rounds to six decimals, which takes some powers and frames just past their limits.
                var frame = frames[(int)slot.Index];
                var scale = Math.Max(1, frame.Sum(row => row["duration_s"]));
                foreach (var (i, row) in frame.Index())
                {
                    decision.CpuHertz[i] = row["frequency_hz"];
                    decision.Upload(i, 0, Math.Min(0.1, row["power_w"]), row["duration_s"] / scale);
                }
            }
        );
        var joules = run
            .Events.Where(entry => entry.Record.Phase is Phase.Compute or Phase.Upload)
            .ToLookup(entry => (entry.Slot, entry.Record.Device!.Value), entry => entry.Record.Joules!.Value);

        Assert.That(
            run.Bits.SelectMany(bits => bits.Local.Zip(bits.Offloaded, (local, offloaded) => local + offloaded)),
            Is.EqualTo(rows.Select(row => row["done_bits"])).Within(16)
        );
        Assert.That(
            rows.Select(row => joules[((long)row["slot"], (int)row["device"])].Sum()),
            Is.EqualTo(rows.Select(row => row["energy_j"])).Within(0.6e-6)
        );
        Assert.That(run[Metric.DeviceEnergy] * frames.Count, Is.EqualTo(rows.Sum(row => row["energy_j"])).Within(1e-4).Percent);
    }

    [Test]
    public void Ju_and_Zhangs_optima_give_their_throughput([Range(0, 3)] int number, [Values] bool isReplayed)
    {
        // With μ·P·hD = 1 mW and σ² = 1 nW, γ is a million times the uplink gain.
        var rows = Rows("ju-zhang.csv").FindAll(row => row["case"] == number);
        var run = Observe(
            $$"""
            slots: 2
            network: {bandwidth: 1}
            timing: {slot: 1 s, harvest_usable: at_once}
            access_points: {count: 1, max_wpt_power: 2}
            devices: {count: {{rows.Count}}, max_cpu_frequency: 0, max_offload_power: 1e3, overhead: 1, battery_capacity: 1}
            harvester: {efficiency: 0.5}
            channel: {type: fixed, downlink: 1e-3, uplink: [{{string.Join(
                ", ",
                rows.Select(row => Invariant($"[{row["gamma"] * 1e-6}]"))
            )}}]}
            arrivals: saturated
            scheduler: harvest-then-transmit
            """,
            isReplayed ? Replay : null
        );

        Assert.That(run[Metric.Throughput], Is.EqualTo(rows.Sum(row => row["bits_per_hz"])).Within(1e-4).Percent);
        Assert.That(run.Bits[0].Offloaded, Is.EqualTo(rows.Select(row => row["bits_per_hz"])).Within(1e-4).Percent);

        void Replay(Slot slot, Decision decision)
        {
            decision.TransferPower(0, 2, rows[0]["wpt_share"]);
            foreach (var (i, row) in rows.Index())
            {
                decision.Upload(i, 0, 1e-3 * row["wpt_share"] / row["upload_share"], row["upload_share"]);
            }
        }
    }

    [Test]
    public void Noma_mec_replays_with_each_devices_nats_in_each_window()
    {
        var rows = Rows("noma-mec.csv");
        var windows = rows.GroupBy(row => (row["task_nats"], row["window"])).ToList();
        var run = Observe(
            $$"""
            slots: {{windows.Count}}
            network: {bandwidth: 1, access: noma}
            timing: {slot: 8 s}
            access_points: {count: 1, noise_power: 1}
            devices: {count: 3, max_offload_power: 1e3, overhead: 1, battery_capacity: 1e5, initial_energy: 100%}
            channel: {type: fixed, uplink: 1, downlink: 0}
            arrivals: saturated
            """,
            (slot, decision) =>
            {
                foreach (var row in windows[(int)slot.Index].OrderByDescending(row => row["device"]))
                {
                    decision.Upload((int)row["device"], 0, row["power"], row["duration"]);
                }
            }
        );

        Assert.That(
            windows.SelectMany((window, k) => window.Select(row => run.Bits[k].Offloaded[(int)row["device"]] * Math.Log(2))),
            Is.EqualTo(windows.SelectMany(window => window.Select(row => row["nats"]))).Within(1e-4).Percent
        );
        Assert.That(
            run.Slots.Chunk(3).Select(task => task.Sum(slot => slot.SpentJoules) / 3),
            Is.EqualTo(rows.Chunk(6).Select(task => task[0]["mean_energy"])).Within(1e-4).Percent
        );
    }

    [Test]
    public void Cr_noma_replays_beside_a_primary_user_that_is_a_device([Values("greedy", "random")] string policy)
    {
        var rows = Rows("cr-noma.csv", policy);
        WriteRows("gains.csv", "slot,device,ap,uplink,downlink", rows, row =>
            $"{row["slot"]},0,0,{row["uplink_gain"]},0\n{row["slot"]},1,0,{row["column0_gain"]},0"
        );
        WriteRows("ambient.csv", "slot,device,power", rows, row =>
            $"{row["slot"]},0,{0.7 * (1 - row["transmit_share"]) * row["column1_gain"]}"
        );
        var run = Observe(
            $$"""
            slots: {{rows.Count}}
            network: {bandwidth: 1, access: noma}
            timing: {slot: 1 s}
            access_points: {count: 1, noise_power: 1e-14}
            devices:
              - {count: 1, overhead: 1, battery_capacity: 0.1, initial_energy: 100%}
              - {count: 1, overhead: 1, battery_capacity: 1000, initial_energy: 100%, max_offload_power: 1}
            channel: {type: trace, file: gains.csv}
            ambient: {type: trace, file: ambient.csv}
            arrivals: saturated
            """,
            (slot, decision) =>
            {
                // With twelve digits in the file, a share that empties the battery may ask for a little more than is there.
                decision.Upload(0, 0, 0.1, Math.Min(rows[(int)slot.Index]["transmit_share"], slot.BatteryJoules[0] / 0.1));
                decision.Upload(1, 0, 1, 1);
            }
        );
        var levels = run.Events.Where(entry => entry.Record is { Phase: Phase.Battery, Device: 0 }).ToLookup(entry => entry.Slot);

        foreach (var (k, row) in rows.Index())
        {
            Assert.That(run.Bits[k].Offloaded[0] * Math.Log(2), Near(row["nats_per_hz"]), $"slot {k}");
            Assert.That(levels[k].Last().Record.Joules, Near(row["battery_next_j"]), $"slot {k}");
        }

        // The second term is the file's last digit of a full battery.
        static NUnit.Framework.Constraints.IResolveConstraint Near(double value) => Is.EqualTo(value).Within(1e-6 * value + 1e-13);
    }

    private List<Row> Rows(string name, string? policy = null) =>
        [
            .. from row in Table(Needs.Reference(name))
            where row.GetValueOrDefault("policy") == policy
            select row.Where(cell => cell.Key != "policy").ToDictionary(cell => cell.Key, cell => Number(cell.Value)),
        ];

    private void WriteRows(string name, string header, List<Row> rows, Func<Row, FormattableString> line) =>
        Write(name, string.Join('\n', rows.Select(row => Invariant(line(row))).Prepend(header)));
}
