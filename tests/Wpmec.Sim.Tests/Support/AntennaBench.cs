using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>
/// A system that shows its gains. A slot lasts 1 s, so a harvest is the received power; the band has 1 Hz, so the bits are log2(1 + SINR).
/// Queues and batteries never run out, and WPT has a band of its own.
/// </summary>
internal abstract class AntennaBench : Sandbox
{
    private const string System = """
        slots: 1
        timing: {slot: 1 s}
        network: {bandwidth: 1 Hz, wpt_sources: unlimited}
        access_points: {count: 1, max_wpt_power: 20 W, noise_power: 1 nW, duplex: full}
        devices: {count: 1, overhead: 1, max_offload_power: 10 W, battery_capacity: 100 kJ, initial_energy: 50%}
        channel: {type: fixed}
        arrivals: saturated
        harvester: {efficiency: 1}
        scheduler: {type: python, id: none}
        """;

    protected RunSettings Changed(string changes)
    {
        Write("system.yaml", System);
        return Settings($"extends: system.yaml\n{changes}");
    }

    /// <summary>Runs the system with some changes, and with the test's vectors if there are any.</summary>
    protected Observed Bench(
        FormattableString changes,
        Action<Slot, Decision> decide,
        VectorOfPair? up = null,
        VectorOfPair? down = null
    ) => new(Changed(Invariant(changes)), decide, channel: up is null ? null : network => new GivenVectors(network, up, down));

    protected static double[] Sinrs(Observed run, int slot = 0) => Array.ConvertAll(run.Bits[slot].Offloaded, double.Exp2M1);

    protected static void Beam(Decision decision, Complex[] beams, int accessPoint = 0, double watts = 1, double seconds = 1) =>
        decision.WptWindows.Add(new(accessPoint, watts, seconds) { Beams = beams, StartSeconds = 0 });

    protected static void Near(IEnumerable<double> actual, IEnumerable<double> expected, double relative = 1e-9, string? of = null) =>
        Assert.That(actual, Is.EqualTo(expected).Within(100 * relative).Percent, of ?? "");

    protected static void Near(double actual, double expected, double relative = 1e-9) => Near([actual], [expected], relative);

    protected static string Failure(Action run) => Assert.Throws<RunFailedException>(() => run())!.Message;
}
