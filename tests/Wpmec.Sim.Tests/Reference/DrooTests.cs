namespace Wpmec.Sim.Tests;

/// <summary>Optima from DROO (Huang, Bi and Zhang). Frame k is slot k + 1, as the queues fill at the end of slot 0.</summary>
internal sealed class DrooTests : Sandbox
{
    [Test]
    public void The_optima_replayed_through_the_kernel_give_their_weighted_rates([Values(5, 10)] int devices) =>
        Assert.That(RatesOverOptima(devices, "{type: trace, file: decisions.csv}"), Is.All.EqualTo(1).Within(1e-5));

    [Test]
    public void Harvest_then_transmit_finds_the_optima_by_itself([Values(5, 10)] int devices) =>
        Assert.That(RatesOverOptima(devices, "{type: harvest-then-transmit, weights: [1, 1.5]}"), Is.All.EqualTo(1).Within(1e-5));

    [Test]
    public void Coordinate_descent_comes_within_a_tenth_of_a_percent_on_average() =>
        Assert.That(
            RatesOverOptima(10, "{type: harvest-then-transmit, weights: [1, 1.5], exhaustive_up_to: 0}").Average(),
            Is.InRange(0.999, 1.00001)
        );

    private List<double> RatesOverOptima(int devices, string scheduler)
    {
        var rows = Table(Needs.Reference($"droo-{devices}-devices.csv"))
            .ConvertAll(row => row.ToDictionary(cell => cell.Key, cell => Number(cell.Value)));
        var frames = rows.Chunk(devices).ToList();
        Write(
            "gains.csv",
            "slot,device,ap,uplink,downlink\n"
                + string.Concat(
                    Enumerable
                        .Range(0, devices)
                        .Select(device => $"0,{device},0,0,0\n")
                        .Concat(rows.Select(row => Invariant($"{row["frame"] + 1},{row["device"]},0,{row["gain"]},{row["gain"]}\n")))
                )
        );
        Write(
            "decisions.csv",
            "slot,action,device,ap,frequency,power,duration\n"
                + string.Concat(
                    frames
                        .Select(frame => Invariant($"{frame[0]["frame"] + 1},wpt,,0,,3,{frame[0]["wpt_share"]}\n"))
                        .Concat(
                            from row in rows
                            let joules = 0.7 * 3 * row["gain"] * row["wpt_share"]
                            select row["offloads"] == 1
                                ? Invariant(
                                    $"{row["frame"] + 1},upload,{row["device"]},0,,{joules / row["upload_share"]},{row["upload_share"]}\n"
                                )
                                : Invariant($"{row["frame"] + 1},compute,{row["device"]},,{Math.Cbrt(joules / 1e-26)},,\n")
                        )
                )
        );
        var run = Observe(
            $$"""
            slots: {{frames.Count + 1}}
            network: {bandwidth: 2 MHz}
            timing: {slot: 1 s, harvest_usable: at_once}
            access_points: {count: 1, noise_power: 1e-10}
            devices: {count: {{devices}}, cpu_energy_coefficient: 1e-26, cycles_per_bit: 100, max_cpu_frequency: 1e12, max_offload_power: 1e3, battery_capacity: 1}
            harvester: {efficiency: 0.7}
            channel: {type: trace, file: gains.csv}
            arrivals: {type: constant, bits: 1e8}
            scheduler: {{scheduler}}
            """
        );

        return
        [
            .. frames.Zip(run.Bits.Skip(1), (frame, bits) =>
                frame.Select((row, i) => row["weight"] * (bits.Local[i] + bits.Offloaded[i])).Sum() / frame[0]["weighted_rate"]
            ),
        ];
    }
}
