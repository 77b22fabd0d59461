using System.Numerics;

namespace Wpmec.Plugins.Channels;

/// <summary>The amplitudes √G·(√(K/(K+1))·a + √(1/(K+1))·z) of many links in both directions. Without fading, each is √G·a.</summary>
internal sealed class LinkAmplitudes(Fading? fading, bool isReciprocal, SeededRandom random)
{
    private Complex[] sight = [];
    private double[] uplinkRoots = [];
    private double[] downlinkRoots = [];
    private FadingProcess? uplinkFading;
    private FadingProcess? downlinkFading;

    public Complex[] Uplink { get; private set; } = [];

    public Complex[] Downlink { get; private set; } = [];

    /// <param name="links">How many there are, which stays the same.</param>
    /// <param name="describe">A link's mean gains, and the x of its a = exp(−jπx).</param>
    public void Lay(int links, Func<int, (double Uplink, double Downlink, double HalfTurns)> describe)
    {
        if (sight.Length == 0)
        {
            (sight, Uplink, Downlink) = (new Complex[links], new Complex[links], new Complex[links]);
            (uplinkRoots, downlinkRoots) = (new double[links], new double[links]);
        }

        var direct = fading is null ? 1 : Math.Sqrt(fading.KFactor / (fading.KFactor + 1));
        for (var link = 0; link < links; link++)
        {
            var (uplink, downlink, halfTurns) = describe(link);
            var (sin, cos) = direct > 0 ? double.SinCosPi(halfTurns) : (0, 0);
            (uplinkRoots[link], downlinkRoots[link], sight[link]) = (
                Math.Sqrt(uplink),
                Math.Sqrt(downlink),
                new Complex(direct * cos, -direct * sin)
            );
        }
    }

    public void Draw()
    {
        var scatter = fading is null
            ? null
            : (uplinkFading ??= new FadingProcess(fading, sight.Length, random.Fork("uplink"))).DrawScatter();
        Write(scatter, uplinkRoots, Uplink);
        if (fading is not null && !isReciprocal)
        {
            scatter = (downlinkFading ??= new FadingProcess(fading, sight.Length, random.Fork("downlink"))).DrawScatter();
        }

        Write(scatter, downlinkRoots, Downlink);
    }

    private void Write(double[]? scatter, double[] roots, Complex[] amplitudes)
    {
        var spread = fading is null ? 0 : Math.Sqrt(0.5 / (fading.KFactor + 1));
        for (var link = 0; link < amplitudes.Length; link++)
        {
            var scattered = scatter is null
                ? Complex.Zero
                : new Complex(spread * scatter[link], spread * scatter[scatter.Length / 2 + link]);
            var sum = sight[link] + scattered;
            amplitudes[link] = new Complex(roots[link] * sum.Real, roots[link] * sum.Imaginary);
        }
    }
}
