namespace Wpmec.Sim.Tests;

/// <summary>Flight and the surface in cases worked by hand.</summary>
internal sealed class SteeringTests : AntennaBench
{
    /// <summary>The direct path and the one element each have an amplitude of 1e-3, so the gain is 2e-6·(1 + cos φ).</summary>
    private const string Mirror = """
        channel:
          path_loss_exponent: 0
          uplink_gain: 1e-6
          downlink_gain: 1e-6
          surface: {position: [1, 1], elements: 1, element_power: 0.3, ap_path_loss_exponent: 0, device_path_loss_exponent: 0}
        """;

    /// <summary>It flies over the device at a height of 3 m, and takes 2·u² W.</summary>
    private const string Aircraft = """
        access_points: {positions: [[0, 0]], height: 3}
        devices: {positions: [[0, 0]]}
        channel: {downlink_gain: 1e-3, flight: {propulsion: quadratic, coefficient: 2}}
        """;

    [Test]
    public void New_phases_change_a_running_upload_and_wpt_after_the_delay_and_then_hold(
        [Values("next_slot", "at_once")] string usable,
        [Values(1, 2, 3)] int draws
    )
    {
        var seen = new List<double>();
        var run = Bench(
            $"slots: 2\ntiming: {{decision_delay: 0.1, harvest_usable: {usable}, channel_updates: {draws}}}\n{Mirror}",
            (slot, decision) =>
            {
                seen.Add(slot.Uplink(0)[0]);
                decision.CopyFrom(slot.Plan);
                if (slot.Causes == WakeCauses.None)
                {
                    decision.WptWindows.Add(new(0, 1, 0.9) { StartSeconds = 0.1 });
                    decision.UploadWindows.Add(new(0, 0, 1e-3, 0.9) { StartSeconds = 0.1 });
                }

                if (slot.Index == 0)
                {
                    decision.SetControl("phases", slot.Causes == WakeCauses.None ? Math.PI / 3 : -2 * Math.PI / 3);
                    decision.WakeAtSeconds = slot.Causes == WakeCauses.None ? 0.4 : null;
                }
            }
        );

        Near(seen, [4e-6, 3e-6, 1e-6]);
        Near(run.Slots.Select(slot => slot.OffloadedBits), [0.4 * 2 + 0.5, 0.9]);
        Near(run.Slots.Select(slot => slot.HarvestedJoules), [0.4 * 3e-6 + 0.5e-6, 0.9e-6]);
        Near([run["channel_energy_per_slot_j"], run["energy_per_slot_j"]], [0.3, 0.3 + 0.9 + 1.1e-6]);
    }

    [Test]
    public void New_phases_change_a_running_download()
    {
        // Of the result's 0.75 bits, 0.5 go at the gain of 3e-6 and the rest at 1e-6.
        var run = Bench(
            $"timing: {{download_window: 0.625}}\naccess_points: {{download_power: 1 mW}}\ndevices: {{result_ratio: 1}}\n{Mirror}",
            (slot, decision) =>
            {
                var isFirst = slot.Causes == WakeCauses.None;
                decision.SetControl("phases", isFirst ? Math.PI / 3 : 2 * Math.PI / 3);
                decision.Upload(0, 0, 1e-3, isFirst ? 0.375 : 0);
                decision.WakeAtSeconds = isFirst ? 0.625 : null;
            }
        );

        Near(run.Milliseconds(Phase.Download), [375, 625, 625, 875]);
    }

    [Test]
    public void A_margin_goes_by_the_gains_that_were_seen_and_not_by_the_new_phases()
    {
        var run = Bench($"slots: 2\nnetwork: {{rate_margin: 0}}\n{Mirror}", (_, decision) =>
        {
            decision.SetControl("phases", Math.PI / 3);
            decision.Upload(0, 0, 1e-3, 1);
        });

        Near(run.Slots.Select(slot => slot.LostBits), [Math.Log2(5), 0]);
    }

    [Test]
    public void Flight_begins_after_the_delay_turns_at_a_wake_and_ends_with_the_slot()
    {
        // It hovers until 0.1 s, flies along x at 10 m/s until 0.5 s, and then along y at 5 m/s. The wake at 0.7 s changes nothing.
        var (places, joules) = (new List<double>(), new List<double>());
        var run = Bench($"slots: 2\ntiming: {{decision_delay: 0.1, channel_updates: 2}}\n{Aircraft}", (slot, decision) =>
        {
            places.AddRange(slot.Observed("ap_xy_m"));
            joules.Add(slot.PreviousEnergyJoules);
            decision.CopyFrom(slot.Plan);
            decision.TransferPower(0, 1, slot.Causes == WakeCauses.None ? 0.9 : 0);
            if (joules.Count <= 2)
            {
                decision.SetControl("velocity", joules.Count == 1 ? [10, 0] : [0, 5]);
                decision.WakeAtSeconds = joules.Count == 1 ? 0.4 : 0.7;
            }
        });

        Assert.That(places, Is.EqualTo([0, 0, 3, 0, 4, 1, 4, 2.5]).Within(1e-12));
        Near(joules, [0, 0.3 * 201, 0.1 * 201 + 0.2 * 51, 0.3 * 51]);
        Near(run.Slots.Select(slot => slot.HarvestedJoules), [0.4e-3 / 9 + 0.5e-3 / 25, 0.9e-3 / 31.25]);
        Near([run["channel_energy_per_slot_j"], run["energy_per_slot_j"]], [105 / 2.0, 105 / 2.0 + 0.9]);
    }

    [Test]
    public void Each_access_point_flies_and_pays_for_itself_and_hovers_through_the_delay()
    {
        double[] places = [];
        var run = Bench(
            $"slots: 2\ntiming: {{decision_delay: 0.5}}\naccess_points: {{count: 2, positions: [[1, 2], [7, 8]]}}\nchannel: {{flight: {{propulsion: rotary}}}}",
            (slot, decision) =>
            {
                places = [.. slot.Observed("ap_xy_m")];
                decision.SetControl("velocity", 6, 0, 8, 0);
            }
        );
        var (hover, atTen) = (79.8563 + 88.6279, 79.8563 * (1 + 300 / 14400.0) + 88.6279 * Induced(10 / 4.03) + 9.242625);

        Near(places, [4, 7, 6, 8]);
        Near(run["energy_per_slot_j"], 1.5 * hover + 0.5 * atTen);

        static double Induced(double ratio) => Math.Sqrt(Math.Sqrt(1 + Math.Pow(ratio, 4) / 4) - ratio * ratio / 2);
    }

    [Test]
    public void The_antennas_line_of_sight_follows_the_flight()
    {
        var phases = new List<double>();
        Bench(
            $"slots: 2\naccess_points: {{positions: [[0, 0]], height: 3, antennas: 2}}\ndevices: {{positions: [[0, 0]]}}\nchannel: {{flight: {{}}}}",
            (slot, decision) =>
            {
                phases.Add(slot.DownlinkOf(0)[1].Phase);
                decision.SetControl("velocity", 4, 0);
            }
        );

        Assert.That(phases, Is.EqualTo([0, 0.8 * Math.PI]).Within(1e-12));
    }
}
