using static Wpmec.Sim.Tests.AntennaRow;

namespace Wpmec.Sim.Tests;

/// <summary>Outside results for flying access points, on the bundled flight.</summary>
internal sealed class FlightTraceTests : AntennaBench
{
    /// <summary>
    /// A step is a slot, in which a wake after 1 s ends the flight. It has a device of its own, because the source's devices jump.
    /// All places are moved by 1 km, since a velocity must be one that could hold to the slot's end.
    /// </summary>
    [TestCase(0, 1e-13)]
    [TestCase(1, 1e-11)]
    public void The_steps_of_uav_ddpg(int blocked, double noiseWatts)
    {
        var (rows, places) = (All("uav-ddpg"), new List<double[]>());
        var devices = string.Join(", ", rows.Select(row => Invariant($"[{1000 + row["device_x_m"]}, {1000 + row["device_y_m"]}]")));
        var run = Bench(
            $$"""
            slots: {{rows.Count}}
            timing: {slot: 20 s, channel_updates: 20}
            network: {area: [2100, 2100], bandwidth: 1 MHz}
            access_points: {positions: [[1050, 1050]], height: 100, noise_power: {{noiseWatts}}, cpu_frequency: 1.2 GHz, energy_per_cycle: 1.44e-9}
            devices: {count: {{rows.Count}}, positions: [{{devices}}]}
            channel: {uplink_gain: 1e-5, flight: {max_speed: 50, propulsion: quadratic} }
            """,
            Decide
        );

        foreach (var (step, row) in rows.Index())
        {
            Assert.That(places[step], Is.EqualTo([1000 + row["x_after_m"], 1000 + row["y_after_m"]]).Within(1e-7));
            Near([run.Slots[step].ChannelJoules, run.Gains[step].Uplink[step]], [row["flight_j"], row["gain"]], Tolerance);
            if (row["blocked"] == blocked)
            {
                var end = run.Of(Phase.Compute).Concat(run.Of(Phase.Edge)).Where(one => one.Device == step).Max(one => one.EndSeconds);
                Near(
                    [run.Slots[step].OffloadedBits, end - 1, run.Slots[step].EdgeJoules, run.Slots[step].AccessPointJoules],
                    [row["offload_share"] * row["task_bits"], row["delay_s"], row["edge_j"], row["flight_j"] + row["edge_j"]],
                    Tolerance
                );
            }
        }

        Assert.That(rows.Count(row => row["blocked"] == blocked), Is.GreaterThan(5));

        void Decide(Slot slot, Decision decision)
        {
            var (step, row) = ((int)slot.Index, rows[(int)slot.Index]);
            if (slot.Causes == WakeCauses.None)
            {
                decision.SetControl("velocity", row["vx_mps"], row["vy_mps"]);
                decision.WakeAtSeconds = 1;
                return;
            }

            places.Add([.. slot.Observed("ap_xy_m")]);
            decision.SetControl("velocity", 0, 0);
            decision.Upload(step, 0, 0.1, row["offload_share"] * row["task_bits"] / row["rate_bps"]);
            decision.ComputeWindows.Add(new(step, 2e8, (1 - row["offload_share"]) * row["task_bits"] * 1000 / 2e8));
        }
    }

    [Test]
    public void A_rotary_wing_takes_its_power_at_each_speed()
    {
        var rows = All("rotary-power");
        var run = Bench(
            $$"""
            slots: {{rows.Count}}
            network: {area: [1000, 1000]}
            access_points: {positions: [[0, 1000]]}
            channel: {flight: {max_speed: 40, propulsion: rotary} }
            """,
            (slot, decision) =>
                decision.SetControl("velocity", 0.6 * rows[(int)slot.Index]["speed_mps"], -0.8 * rows[(int)slot.Index]["speed_mps"])
        );

        Near(run.Slots.Select(slot => slot.ChannelJoules), rows.Select(row => row["power_w"]), Tolerance);
    }

    /// <summary>A draw holds for its share of the slot, so a thousand of them are within a thousandth of one draw's error of the integral.</summary>
    [TestCase(1, "harvested_j", Tolerance)]
    [TestCase(4, "harvested_4_draws_j", Tolerance)]
    [TestCase(1000, "harvested_continuous_j", 1e-4)]
    public void A_flying_charger_over_zhous_devices(int draws, string column, double tolerance)
    {
        var (rows, gains) = (All("uav-wpt"), new List<double>());
        var run = Bench(
            $$"""
            slots: 25
            timing: {slot: 40 ms, channel_updates: {{draws}} }
            network: {bandwidth: 40 MHz}
            access_points: {positions: [[5, 5]], height: 10}
            devices: {count: 4, positions: [[0, 0], [0, 10], [10, 10], [10, 0]], overhead: 1.1}
            channel: {uplink_gain: 1e-5, downlink_gain: 1e-5, flight: {max_speed: 30, propulsion: rotary} }
            harvester: {efficiency: 0.8}
            """,
            (slot, decision) =>
            {
                var own = rows.GetRange(4 * (int)slot.Index, 4);
                var sender = own.MaxBy(row => row["power_w"])!;
                gains.AddRange(slot.Uplink(0));
                decision.SetControl("velocity", sender["vx_mps"], sender["vy_mps"]);
                decision.WptWindows.Add(new(0, 0.1, 0.04) { StartSeconds = 0 });
                decision.UploadWindows.Add(new(sender.Index("device"), 0, sender["power_w"], 0.04) { StartSeconds = 0 });
            }
        );

        Near(gains, rows.Select(row => row["gain"]), Tolerance);
        Near(run.Joules.SelectMany(slot => slot.Harvested), rows.Select(row => row[column]), tolerance);
        Near(run.Slots.Select(slot => slot.ChannelJoules), rows.Chunk(4).Select(slot => slot[0]["flight_j"]), Tolerance);
        if (draws == 1)
        {
            Near(run.Bits.SelectMany(slot => slot.Offloaded), rows.Select(row => row["upload_bits"]), Tolerance);
        }
    }

    [Test]
    public void Xus_place_to_hover_is_the_best([Range(0, 5)] int index)
    {
        var row = All("uav-hover")[index];
        double[] speeds = [row["best_offset_m"], 0.01, -0.02, 0];
        var run = Bench(
            $$"""
            slots: 4
            network: {area: [40, 10]}
            access_points: {positions: [[20, 5]], height: 5}
            devices: {count: 2, positions: [[{{20 - row["spacing_m"] / 2}}, 5], [{{20 + row["spacing_m"] / 2}}, 5]]}
            channel: {downlink_gain: 1e-3, flight: {} }
            """,
            (slot, decision) =>
            {
                decision.SetControl("velocity", speeds[slot.Index], 0);
                decision.TransferPower(0, 10, 1);
            }
        );
        var sums = run.Slots.ConvertAll(slot => slot.HarvestedJoules);

        Near(sums[..2], [row["sum_rf_at_midpoint_w"], row["sum_rf_w"]], Tolerance);
        Assert.That(sums[2..], Is.All.LessThan(sums[1]));
    }
}
