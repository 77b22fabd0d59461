using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>Cases worked by hand. Device 0 has the vector (1, j) and device 1 the vector (1, −j), each times 1e-3.</summary>
internal sealed class BeamTests : AntennaBench
{
    private const string TwoByTwo = "access_points: {antennas: 2}\ndevices: {count: 2}";

    private static readonly Complex J = Complex.ImaginaryOne;
    private static readonly Complex[] AtFirst = new Complex[] { 1, -J }.Unit();
    private static readonly Complex[] AtSecond = new Complex[] { 1, J }.Unit();

    [Test]
    public void A_beam_has_no_conjugate_and_several_add_in_power()
    {
        Complex[][] beams = [AtFirst, [1, 0], [.. AtFirst.Times(0.6), .. AtSecond.Times(0.8)]];
        var run = Bench($"slots: 3\n{TwoByTwo}", (slot, decision) => Beam(decision, beams[slot.Index]), Crossed);

        Microjoules(run, 2, 0, 1, 1, 0.72, 1.28);
    }

    [Test]
    public void A_beam_goes_stale_at_the_next_draw([Values] bool isDefault)
    {
        // The devices swap their vectors after 0.5 s. Only device 0 lacks energy.
        var run = Bench(
            $$"""
            timing: {channel_updates: 2}
            access_points: {antennas: 2, beam: {{(isDefault ? "steered" : "isotropic")}} }
            devices: [{count: 1, initial_energy: 0}, {count: 1, initial_energy: 100%}]
            """,
            (_, decision) => decision.WptWindows.Add(isDefault ? new(0, 1, 0.75) : new(0, 1, 0.75) { Beams = AtFirst }),
            (draw, device, _) => Crossed(0, (device + (int)draw) % 2, 0)
        );

        Microjoules(run, 1, 0.5);
    }

    [Test]
    public void The_steered_beam_turns_to_the_emptier_battery_and_is_what_the_scheduler_sees([Values("next_slot", "at_once")] string usable)
    {
        var seen = new List<double>();
        var run = Bench(
            $$"""
            slots: 3
            timing: {harvest_usable: {{usable}} }
            access_points: {antennas: 2, beam: steered}
            devices: [{count: 1, initial_energy: 0}, {count: 1, initial_energy: 1 uJ}]
            """,
            (slot, decision) =>
            {
                seen.AddRange(slot.Downlink(0));
                decision.TransferPower(0, 1, 1);
            },
            Crossed
        );

        Microjoules(run, 2, 0, 0, 2, 2, 0);
        Assert.That(seen, Is.EqualTo(run.Joules.SelectMany(slot => slot.Harvested)).Within(1e-18));
    }

    [Test]
    public void Full_batteries_count_alike() =>
        Microjoules(
            Bench(
                $"access_points: {{antennas: 2, beam: steered}}\ndevices: {{count: 2, initial_energy: 100%}}",
                (_, decision) => decision.TransferPower(0, 1, 1),
                (_, device, _) => Crossed(0, device, 0).Times(1 + device)
            ),
            0,
            8
        );

    [Test]
    public void Sources_of_different_antennas_add_in_power_and_a_lacking_antenna_counts_for_nothing()
    {
        var seen = new List<double>();
        var run = Bench(
            $"access_points: [{{count: 1, antennas: 2}}, {{count: 1, antennas: 3}}, {{count: 1}}]\ndevices: {{count: 2}}",
            (slot, decision) =>
            {
                seen.AddRange(Enumerable.Range(0, 3).SelectMany(ap => new[] { slot.Uplink(ap)[0], slot.Downlink(ap)[0] }));
                Assert.That(slot.UplinkVectors(0, 2)[0], Is.EqualTo(Complex.Zero));
                Beam(decision, AtFirst, accessPoint: 0);
                Beam(decision, [.. AtSecond.Times(-0.6), 0, 0, 0, 0.8], accessPoint: 1, watts: 2, seconds: 0.5);
                decision.TransferPower(2, 3, 1);
            },
            (_, device, ap) => [.. Crossed(0, device, 0), ap == 1 ? 2e-3 : double.NaN]
        );

        Near(seen, [2e-6, 1e-6, 6e-6, 2e-6, 1e-6, 1e-6]);
        Microjoules(run, 2 + 2.56 + 3, 0.72 + 2.56 + 3);
    }

    [Test]
    public void A_woken_scheduler_turns_a_running_beam_after_the_delay() =>
        Microjoules(
            Bench(
                $"timing: {{decision_delay: 0.1}}\n{TwoByTwo}",
                (slot, decision) =>
                {
                    var isFirst = slot.Causes == WakeCauses.None;
                    decision.WakeAtSeconds = isFirst ? 0.3 : null;
                    decision.WptWindows.Add(
                        (isFirst ? new(0, 1, 0.9) : slot.Plan.WptWindows[0]) with
                        {
                            Beams = isFirst ? AtFirst : AtSecond,
                        }
                    );
                },
                Crossed
            ),
            0.6,
            1.2
        );

    [Test]
    public void A_download_is_beamed_at_its_device_whatever_the_default_beam([Values("isotropic", "steered")] string beam)
    {
        // The upload of 1 bit has an SINR of 3. So has the half of the download that is not harvested.
        var run = Bench(
            $$"""
            timing: {download_window: 0.5}
            access_points: {antennas: 2, beam: {{beam}}, download_power: 1.5 mW}
            devices: [{count: 1, initial_energy: 100%, overhead: 1, result_ratio: 0.5, power_split: 0.5}, {count: 1, initial_energy: 0}]
            """,
            (_, decision) => decision.Upload(0, 0, 1.5e-3, 0.5),
            Crossed
        );

        Near(run.Milliseconds(Phase.Download), [500, 750]);
        Microjoules(run, 0.5 * 1.5e-3 * 2 * 0.25, 0);
    }

    [Test]
    public void Backscatter_reflects_what_the_beam_delivers([Values("", ", rate_margin: 0")] string margin)
    {
        // Device 0 receives 2 mW and reflects 0.75 of it, over a gain of 2e-6. Device 1 lies in the beam's null.
        var run = Bench(
            $"network: {{access: sdma{margin}}}\naccess_points: {{antennas: 2, max_wpt_power: 1 kW}}\ndevices: {{count: 2}}",
            (_, decision) =>
            {
                Beam(decision, AtFirst, watts: 1000);
                decision.UploadWindows.Add(new(0, 0, 0, 0.5) { Reflect = 0.75, StartSeconds = 0 });
                decision.UploadWindows.Add(new(1, 0, 0, 0.5) { Reflect = 0.75, StartSeconds = 0 });
            },
            Crossed
        );

        Assert.That(run.Bits[0].Offloaded, Is.EqualTo([1, 0]).Within(1e-12));
        Microjoules(run, 2000 * (0.5 * 0.25 + 0.5), 0);
    }

    [Test]
    public void A_device_that_sends_loses_what_the_beam_delivers()
    {
        var run = Bench(
            $"access_points: {{antennas: 2}}\ndevices: {{count: 2, harvest_while_sending: false}}",
            (_, decision) =>
            {
                Beam(decision, AtFirst);
                decision.UploadWindows.Add(new(0, 0, 1e-3, 0.25) { StartSeconds = 0.5 });
            },
            Crossed
        );

        Microjoules(run, 1.5, 0);
        Near(run.Of(Phase.LostHarvest).Sum(lost => lost.Joules!.Value), 0.5e-6);
    }

    [Test]
    public void Only_a_beams_harvest_at_once_pays_for_an_upload_from_an_empty_battery()
    {
        Observed Play(string usable, Complex[] beams) =>
            Bench(
                $"timing: {{harvest_usable: {usable}}}\naccess_points: {{antennas: 2}}\ndevices: {{count: 2, initial_energy: 0}}",
                (_, decision) =>
                {
                    Beam(decision, beams);
                    decision.UploadWindows.Add(new(0, 0, 1.5e-6, 1) { StartSeconds = 0 });
                },
                Crossed
            );

        Near(Play("at_once", AtFirst).Slots[0].BatteryJoules, 0.5e-6);
        Assert.That(
            new[] { Failure(() => Play("at_once", [1, 0])), Failure(() => Play("next_slot", AtFirst)) },
            Is.All.Contains("device 0")
        );
    }

    [Test]
    public void Height_enters_the_distance_and_the_range([Values(1, 4)] int antennas)
    {
        var run = Bench(
            $$"""
            access_points: {positions: [[0, 0]], height: 12, antennas: {{antennas}} }
            devices: {count: 3, positions: [[0, 0], [3, 4], [9, 0]]}
            channel: {uplink_gain: 1e-3, range: 14}
            """,
            (_, _) => { }
        );

        Near(run.Gains[0].Uplink, [antennas * 1e-3 / 144, antennas * 1e-3 / 169, 0]);
    }

    private static Complex[] Crossed(long draw, int device, int accessPoint) => [1e-3, 1e-3 * (device == 0 ? J : -J)];

    /// <summary>The harvests of each slot and device.</summary>
    private static void Microjoules(Observed run, params double[] expected) =>
        Assert.That(run.Joules.SelectMany(slot => slot.Harvested, (_, joules) => 1e6 * joules), Is.EqualTo(expected).Within(1e-9));
}
