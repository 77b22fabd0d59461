namespace Wpmec.Sim.Tests;

/// <summary>A script in Octave steers and aims just as the written trace does.</summary>
[Category("Slow")]
internal sealed class SteeringClientTests : SteeringSandbox
{
    private const string Octave = "{type: external, transport: socket, command: [octave-cli, --norc, --no-history, mine.m]}";

    [Test]
    public void Octave_gets_complex_arrays_and_gives_beams_and_controls()
    {
        WriteScript(
            """
            seen = slot.observed;
            assert(size(seen.uplink_cascade), [3 1 2 2]);
            assert(seen.device_xy_m, [2 2; 5 1; 4 4]);
            assert(sum(abs(slot.uplink_vectors) .^ 2, 3), slot.uplink, -1e-12);
            assert(slot.downlink_vectors(:), seen.downlink_direct(:) + reshape(sum(seen.downlink_cascade, 3), [], 1), -1e-9);
            if slot.slot == 0 && isempty(slot.causes)
                decision.wpt = struct('ap', 1, 'power_w', 2, 'duration_s', {0, 0.005}, 'beams', {[1, 0], [0.6; -0.8i]});
                decision.controls.velocity = [100, 0];
                decision.wake_at_s = 0.002;
            elseif slot.slot == 0
                assert(slot.plan.wpt.beams, [0.6, -0.8i]);
                assert(seen.ap_xy_m, [1.2, 1], 1e-12);
                decision = slot.plan;
            elseif slot.slot == 2
                decision.controls = struct('velocity', [0, 50], 'phases', [1, 2]);
            end
            """
        );
        Wpmec("run", "octave.yaml", "--no-report", "--out", "octave").Succeeded();
        Study(Scenario);

        foreach (var (file, column) in new[] { ("observed", "value"), ("devices", "harvested_j"), ("slots", "channel_energy_j") })
        {
            double[] Values(string folder) => [.. Table($"{folder}/runs/0/{file}.csv").Select(row => Number(row[column]))];
            Assert.That(Values("octave"), Is.EqualTo(Values("out")).Within(1e-9).Percent, file);
        }
    }

    [TestCase("decision.controls.velocity = [1, 2, 3];", "The control velocity has the size [1 3]; it must be [1 2]")]
    [TestCase("decision.controls.speed = 1;", "The channel has no control speed; it has: velocity, phases")]
    [TestCase("decision.beams = [1, 0];", "Give beams in their window")]
    public void A_slip_is_named(string slip, string message)
    {
        WriteScript(slip);

        Assert.That(Wpmec("run", "octave.yaml", "--no-report").Error, Does.Contain(message));
    }

    private void WriteScript(string body)
    {
        ExternalTests.NeedOctave();
        Write("mine.m", $"1;\nfunction decision = decide(slot)\ndecision = struct();\n{body}\nend\nwpmec_serve(@decide);");
        Write("octave.yaml", Scenario.Replace(Trace, Octave));
    }
}
