using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Wpmec.Benchmarks;

/// <summary>1,000 slots of the default scenario with <c>proposed</c>.</summary>
public class Antennas
{
    private Workload workload = null!;

    [Params(
        "access_points.antennas=1",
        "access_points.antennas=4",
        "access_points.antennas=64",
        "channel.surface={position: [5, 5], elements: 256}"
    )]
    public string Change { get; set; } = "";

    [GlobalSetup]
    public void Load() => workload = new Workload("slots=1000", Change);

    [Benchmark]
    public string Run() => workload.Run();
}

/// <summary>The best beam for 30 devices, by our routine and by the library's decomposition.</summary>
public class BestBeam
{
    private readonly double[] weights = [.. Enumerable.Repeat(1.0, 30)];
    private Slot slot = null!;
    private Complex[] beam = [];

    [Params(4, 64)]
    public int Antennas { get; set; }

    [GlobalSetup]
    public void Load()
    {
        var run = new SimulationRun(new Workload($"access_points.antennas={Antennas}").Build());
        run.RunUntilDecision();
        (slot, beam) = (run.View, new Complex[Antennas]);
    }

    [Benchmark]
    public double Ours() => Physics.BestBeam(slot, 0, weights, beam);

    [Benchmark]
    public double Library()
    {
        var rows = Matrix<Complex>.Build.Dense(weights.Length, Antennas, (device, antenna) => slot.DownlinkVectors(0, antenna)[device]);
        return rows.ConjugateTransposeThisAndMultiply(rows).Evd(Symmetricity.Hermitian).EigenValues[Antennas - 1].Real;
    }
}
