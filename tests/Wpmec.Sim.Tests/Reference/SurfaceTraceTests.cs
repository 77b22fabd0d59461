using System.Numerics;
using static Wpmec.Sim.Tests.AntennaRow;

namespace Wpmec.Sim.Tests;

/// <summary>Outside results for reflecting surfaces.</summary>
internal sealed class SurfaceTraceTests : AntennaBench
{
    /// <summary>Each setting has a slot. In the first, which is off, the surface reflects nothing.</summary>
    [Test]
    public void Given_hops_and_phases_have_the_gains_and_rates_of_croisfelt([Range(0, 5)] int number)
    {
        var (links, settings) = (OfCase("ris-channels", number), OfCase("ris-settings", number));
        var results = OfCase("ris-results", number).GroupBy(row => row.Text("setting")).ToList();
        var run = new Observed(
            Changed(
                Invariant(
                    $$"""
                    slots: {{results.Count}}
                    network: {bandwidth: 100 MHz, access: fdma, combining: mr}
                    access_points: {antennas: {{results[0].First()["antennas"]}}, noise_power: 1.264911064e-12}
                    devices: {count: {{results[0].Count()}} }
                    """
                )
            ),
            (slot, decision) =>
            {
                var rows = results[(int)slot.Index];
                rows.ToList()
                    .ForEach(row => decision.UploadWindows.Add(new(row.Index("device"), 0, row["power_w"], 1) { Share = row["share"] }));
                foreach (var setting in settings.Where(one => one.Text("setting") == rows.Key))
                {
                    var step = setting.Text("phase_bits") == "" ? 1 : Math.Tau / Math.Pow(2, setting["phase_bits"]);
                    decision.SetControl("phases", [.. setting.Text("phases").Split(' ').Select(level => step * Number(level))]);
                }
            },
            channel: network => new GivenSurface(network, links, phases: [])
        );

        foreach (var (slot, rows) in results.Index())
        {
            Near(run.Gains[slot].Uplink, rows.Select(row => row["gain"]), Tolerance, rows.Key);
            Near(run.Bits[slot].Offloaded, rows.Select(row => row["rate_bps"]), Tolerance, rows.Key);
        }
    }

    [Test]
    public void Aligned_phases_reach_six_bits_at_the_power_of_bjornson()
    {
        var rows = All("ris-los");
        var bits = rows.ConvertAll(row =>
        {
            var surface = Invariant(
                $"surface: {{position: [7, 3], elements: {row["elements"]}, ap_gain: {row["ap_surface_gain"]}, device_gain: {row["surface_device_gain"]}, ap_path_loss_exponent: 0, device_path_loss_exponent: 0}}"
            );
            return Bench(
                $$"""
                access_points: {positions: [[0, 0]], noise_power: {{Math.Pow(10, -12.4)}} }
                devices: {positions: [[{{row["device_x_m"]}}, 10]]}
                channel: {uplink_gain: {{row["direct_gain"]}}, path_loss_exponent: 0, {{(
                    row["elements"] > 0 ? surface : "range: unlimited"
                )}} }
                """,
                (slot, decision) =>
                {
                    decision.Upload(0, 0, row["power_w"], 1);
                    if (row["elements"] > 0)
                    {
                        var direct = slot.ObservedComplex("uplink_direct")[0].Phase;
                        decision.SetControl(
                            "phases",
                            [.. slot.ObservedComplex("uplink_cascade").ToArray().Select(one => direct - one.Phase)]
                        );
                    }
                }
            )["offloaded_bits"];
        });

        Near(bits, Enumerable.Repeat(6.0, 30), Tolerance);
    }

    [Test]
    [Category("Slow")]
    public void Rayleigh_hops_have_the_mean_gain_of_wu_and_zhang([Range(0, 19)] int index)
    {
        var row = All("ris-law")[index];
        var step = row.Text("phase_bits") == "unlimited" ? 0 : Math.Tau / Math.Pow(2, row["phase_bits"]);
        var run = Bench(
            $$"""
            seed: {{index}}
            slots: {{(step == Math.Tau || row["elements"] < 64 ? 6000 : 1000)}}
            channel:
              type: rayleigh
              downlink_gain: 0
              surface: {position: [7, 3], elements: {{row["elements"]}}, phase_bits: {{row.Text(
                "phase_bits"
            )}}, ap_path_loss_exponent: 0, device_path_loss_exponent: 0}
            """,
            (slot, decision) =>
            {
                var aligned = slot.ObservedComplex("downlink_cascade").ToArray().Select(one => -one.Phase);
                decision.SetControl("phases", [.. aligned.Select(phase => step > 0 ? step * Math.Round(phase / step) : phase)]);
                decision.TransferPower(0, 1, 1);
            }
        );

        // Each hop has a mean gain of a thousandth.
        ReferenceTable.Meets(run.Slots.Select(slot => 1e6 * slot.HarvestedJoules), row["mean_gain"]);
    }

    private sealed class GivenSurface(Network network, List<AntennaRow> links, List<double> phases)
        : GivenVectors(network, (_, device, _) => Sum(links, phases, device)),
            ISteeredChannel
    {
        public IReadOnlyList<ChannelField> Controls =>
            [new("phases", "rad", "The phase of each element.", ("element", links.Count(row => row.Text("link") == "ap-surface")))];

        public string? Check(string control, ReadOnlySpan<double> values, double seconds) => null;

        public bool Steer(string control, ReadOnlySpan<double> values, double seconds)
        {
            phases.Clear();
            phases.AddRange(values);
            return true;
        }

        private static Complex[] Sum(List<AntennaRow> links, List<double> phases, int device)
        {
            List<AntennaRow> Own(string link) =>
                links.FindAll(row => row.Text("link") == link && (link == "ap-surface" || row["device"] == device));
            var sum = Own("direct")[0].Vector("h");
            foreach (var (toAp, toDevice, phase) in Own("ap-surface").Zip(Own("surface-device"), phases))
            {
                sum = [.. sum.Zip(toAp.Vector("h").Times(toDevice.Vector("h")[0] * Complex.FromPolarCoordinates(1, phase)), Complex.Add)];
            }

            return sum;
        }
    }
}
