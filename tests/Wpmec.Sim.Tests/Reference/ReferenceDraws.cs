using MathNet.Numerics.Random;

namespace Wpmec.Sim.Tests;

/// <summary>
/// The very gains and arrivals that a reference run saw. Its layout's number seeded NumPy's Mersenne Twister, and that one stream gave
/// the positions, and then in each slot the uplink fading, the downlink fading and the arrivals.
/// </summary>
internal sealed class ReferenceDraws : IChannel, IArrivals
{
    private readonly MersenneTwister twister;
    private readonly double[][] pathLoss;

    public ReferenceDraws(Network network, int layout)
    {
        twister = new MersenneTwister(layout, threadSafe: false);
        pathLoss =
        [
            .. network.Devices.Select(device =>
                network.AccessPoints.Select(ap => Math.Pow(device.Position.DistanceTo(ap.Position), -2)).ToArray()
            ),
        ];
        foreach (var device in network.Devices)
        {
            // A place that was already taken was drawn again.
            var places = Enumerable.Range(0, 10).Select(_ => new Position(NextCoordinate(), NextCoordinate()));
            Assert.That(places.Any(place => place == device.Position), "the stream does not give the reference's positions");
        }
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        Fade(uplink, 5e-4);
        Fade(downlink, 1e-3);
        if (slot == 0)
        {
            // Their set-up draws a slot's arrivals and never uses them.
            Draw(slot, new double[pathLoss.Length]);
        }
    }

    public void Draw(long slot, Span<double> bits)
    {
        foreach (ref var arrived in bits)
        {
            arrived = 1000 + 1000 * NextUniform();
        }
    }

    private void Fade(Span<double> gains, double atOneMetre)
    {
        for (var device = 0; device < pathLoss.Length; device++)
        {
            for (var ap = 0; ap < pathLoss[device].Length; ap++)
            {
                gains[ap * pathLoss.Length + device] = atOneMetre * pathLoss[device][ap] * -Math.Log(1 - NextUniform());
            }
        }
    }

    private uint NextWord() => (uint)(twister.NextDouble() * (1L << 32));

    // NumPy's legacy rules: 27 and 26 high bits make a double, and an integer below 100 is the first 7 low bits that fit.
    private double NextUniform() => ((NextWord() >> 5) * (double)(1 << 26) + (NextWord() >> 6)) / (1L << 53);

    private double NextCoordinate() => (NextWord() & 127) is < 100 and var decimetres ? decimetres / 10.0 : NextCoordinate();
}
