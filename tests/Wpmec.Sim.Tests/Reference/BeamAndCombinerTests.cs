using System.Numerics;
using static Wpmec.Sim.Tests.AntennaRow;

namespace Wpmec.Sim.Tests;

/// <summary>Outside results for combiners and energy beams, each run through the kernel on the file's own vectors.</summary>
internal sealed class BeamAndCombinerTests : AntennaBench
{
    [Test]
    public void Chen_and_wangs_uplink_slot_by_slot()
    {
        var rows = All("zf-uplink");
        Observed Play(Func<AntennaRow, double> watts, IArrivals? arrivals = null, List<double>? backlogs = null) =>
            new(
                Changed(
                    """
                    slots: 60
                    timing: {slot: 1 ms}
                    network: {bandwidth: 1 MHz, access: sdma, combining: zf}
                    access_points: {antennas: 4}
                    devices: {count: 3, cpu_energy_coefficient: 1e-27, cycles_per_bit: 500, max_cpu_frequency: 2 GHz}
                    """
                ),
                (slot, decision) =>
                {
                    backlogs?.AddRange(slot.BacklogBits);
                    foreach (var (device, row) in rows.GetRange(3 * (int)slot.Index, 3).Index())
                    {
                        decision.CpuHertz[device] = row["cpu_hz"];
                        decision.Upload(device, 0, watts(row), 1e-3);
                    }
                },
                arrivals,
                channel: network => new GivenVectors(network, (draw, device, _) => rows[3 * (int)draw + device].Vector("h"))
            );
        IEnumerable<double> Column(string name) => rows.Select(row => row[name]);
        var seen = new List<double>();
        var (capacities, atOneWatt, queued) = (
            Play(row => row["power_w"]),
            Play(_ => 1),
            Play(row => row["power_w"], new ListedArrivals([.. Column("arrived_bits")]), seen)
        );

        Assert.That(capacities.Bits.SelectMany(slot => slot.Offloaded), Is.EqualTo(Column("upload_capacity_bits")).Within(1e-5));
        Near(capacities.Bits.SelectMany(slot => slot.Local), Column("local_capacity_bits"), Tolerance);
        Near(
            atOneWatt.Bits.SelectMany(slot => slot.Offloaded, (_, bits) => 1e-9 * double.Exp2M1(bits / 1000)),
            Column("zf_gain"),
            Tolerance
        );
        Near(queued.Joules.SelectMany(slot => slot.Spent), Column("spent_j"), Tolerance);
        Assert.That(seen, Is.EqualTo(Column("backlog_bits")).Within(1e-4));
        Near(queued["backlog_bits"], Column("backlog_after_bits").TakeLast(3).Sum(), Tolerance);
    }

    [TestCase("sdma", "mr", "sinr_mr")]
    [TestCase("sdma", "zf", "sinr_zf")]
    [TestCase("sdma", "mmse", "sinr_mmse")]
    [TestCase("noma", "mr", "sinr_noma_mr")]
    [TestCase("noma", "mmse", "sinr_noma_mmse")]
    public void Each_combiner_has_the_sinrs_of_the_massive_mimo_book(string access, string combining, string column)
    {
        var cases = All("combining").GroupBy(row => row["case"]).ToList();
        foreach (var rows in cases)
        {
            var own = rows.Where(row => row["ap"] == row["sends_to"]).ToList();
            Observed Play() =>
                Bench(
                    $$"""
                    network: {access: {{access}}, combining: {{combining}}, shared_band: true}
                    access_points: {count: {{rows.Count() / own.Count}}, antennas: {{own[0]["antennas"]}}}
                    devices: {count: {{own.Count}}}
                    """,
                    (_, decision) => own.ForEach(row => decision.Upload(row.Index("device"), row.Index("ap"), row["power_w"], 1)),
                    (_, device, ap) => rows.Single(row => row["device"] == device && row["ap"] == ap).Vector("h")
                );

            if (own[0].Text(column) == "")
            {
                Assert.That(Failure(() => Play()), Does.Contain("zero forcing separates at most"));
            }
            else
            {
                Near(Sinrs(Play()), own.Select(row => row[column]), Tolerance, Invariant($"case {rows.Key}"));
            }
        }

        Assert.That(cases, Has.Count.EqualTo(12));
    }

    [Test]
    public void Each_scheme_of_lopez_delivers_its_powers([Range(0, 7)] int number)
    {
        var (devices, beams, optimum) = (
            OfCase("energy-devices", number),
            OfCase("energy-beams", number),
            OfCase("energy-optima", number)[0]
        );
        var (antennas, weights, eigenvalue) = (optimum.Index("antennas"), devices.Select(row => row["weight"]).ToArray(), 0.0);
        string[] schemes = ["isotropic", "equal", "maxmin", "mrt", "dominant", "best"];
        Write("curve.csv", "level_dbm,efficiency\n-22,0.35\n-8,0.35\n");
        Observed Play(string harvester) =>
            Bench(
                $"slots: 6\naccess_points: {{antennas: {antennas}}}\ndevices: {{count: {devices.Count}}}\nharvester: {harvester}",
                Decide,
                (_, device, _) => devices[device].Vector("h")
            );
        var (received, harvested) = (Play("{efficiency: 1}"), Play("{type: curve, file: curve.csv, input_column: level_dbm}"));

        foreach (var (slot, scheme) in schemes.Index())
        {
            var column = $"rf_{(scheme == "best" ? "dominant" : scheme)}_w";
            Near(received.Joules[slot].Harvested, devices.Select(row => row[column]), Tolerance, scheme);
        }

        foreach (var (slot, scheme) in schemes[..3].Index())
        {
            Near(harvested.Joules[slot].Harvested, devices.Select(row => row[$"harvested_{scheme}_w"]), Tolerance, scheme);
        }

        Near(
            [eigenvalue, received.Joules[0].Harvested.Min(), received.Joules[2].Harvested.Min()],
            [optimum["weighted_sum_w"], optimum["isotropic_min_w"], optimum["maxmin_lower_w"]],
            Tolerance
        );

        void Decide(Slot slot, Decision decision)
        {
            var (scheme, best) = (schemes[slot.Index], new Complex[antennas]);
            eigenvalue = Physics.BestBeam(slot, 0, weights, best);
            Complex[] given = scheme switch
            {
                "equal" => Enumerable.Repeat(Complex.One, antennas).ToArray().Unit(),
                "best" => best,
                _ => [.. beams.Where(row => row.Text("scheme") == scheme).SelectMany(row => row.Vector("w"))],
            };
            decision.WptWindows.Add(scheme == "isotropic" ? new(0, 1, 1) : new(0, 1, 1) { Beams = given });
        }
    }

    [Test]
    public void The_steered_beam_is_the_dominant_one_where_the_batteries_lack_the_weights([Range(0, 7)] int number)
    {
        var devices = OfCase("energy-devices", number);
        var groups = string.Join(", ", devices.Select(row => $"{{count: 1, battery_capacity: {row.Text("weight")}, initial_energy: 0}}"));
        var run = Bench(
            $"access_points: {{antennas: {devices[0]["antennas"]}, beam: steered}}\ndevices: [{groups}]",
            (_, decision) => decision.TransferPower(0, 1, 1),
            (_, device, _) => devices[device].Vector("h")
        );

        Near(run.Joules[0].Harvested, devices.Select(row => row["rf_dominant_w"]), Tolerance);
    }

    [Test]
    public void Wangs_optimal_frames_do_their_tasks_on_what_they_harvest([Range(0, 3)] int number)
    {
        var (devices, optimum) = (OfCase("wang-devices", number), OfCase("wang-optima", number)[0]);
        var run = Bench(
            $$"""
            slots: 2
            timing: {slot: 0.5 s}
            network: {bandwidth: 2 MHz}
            access_points: {antennas: 4, energy_per_cycle: 1e-7}
            devices: {count: {{devices.Count}}, circuit_power: 0.1 mW, battery_capacity: 1 mJ, initial_energy: 30 uJ}
            harvester: {efficiency: 0.3}
            arrivals: {type: periodic, bits: {{devices[0]["task_bits"]}}, period_slots: 1000}
            """,
            Decide,
            (_, device, _) => devices[device].Vector("up"),
            (_, device, _) => devices[device].Vector("down")
        );
        var frame = run.Slots[1];

        Near(run.Bits[1].Local, devices.Select(row => row["local_bits"]), Tolerance);
        Near(run.Bits[1].Offloaded, devices.Select(row => row["offloaded_bits"]), Tolerance);
        Near(run.Joules[1].Spent, devices.Select(row => row["spent_j"]), Tolerance);
        Near(run.Joules[1].Harvested, devices.Select(row => row["harvested_j"]), Tolerance);
        Near(
            [frame.WptJoules, frame.EdgeJoules, frame.AccessPointJoules],
            [optimum["wpt_j"], optimum["edge_j"], optimum["total_j"]],
            Tolerance
        );
        Assert.That(
            run.Of(Phase.Battery).GroupBy(level => level.Device, (_, levels) => levels.Last().Joules),
            Is.All.AtLeast(30e-6 * (1 - Tolerance))
        );

        void Decide(Slot slot, Decision decision)
        {
            var start = 0.0;
            foreach (var (device, row) in slot.Index == 1 ? devices.Index() : [])
            {
                decision.CpuHertz[device] = row["cpu_hz"];
                decision.UploadWindows.Add(new(device, 0, row["power_w"], row["upload_s"]) { StartSeconds = start });
                start += row["upload_s"];
            }

            Beam(decision, [.. OfCase("wang-beams", number).SelectMany(row => row.Vector("w"))], 0, optimum["wpt_w"], 0.5 * slot.Index);
        }
    }

    private sealed class ListedArrivals(double[] all) : IArrivals
    {
        public void Draw(long slot, Span<double> bits) => all.AsSpan((int)slot * bits.Length, bits.Length).CopyTo(bits);
    }
}
