using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>The amplitudes between a device and the antennas of an access point in one draw.</summary>
internal delegate Complex[] VectorOfPair(long draw, int device, int accessPoint);

/// <summary>A channel of a test's own vectors. Without a downlink, both directions are alike.</summary>
internal class GivenVectors(Network network, VectorOfPair up, VectorOfPair? down = null) : IVectorChannel
{
    public bool SupportsUpdates => true;

    /// <summary>If not, a network with one antenna gets the powers alone.</summary>
    public bool AlwaysGivesVectors { get; init; } = true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            var (accessPoint, device) = Math.DivRem(pair, network.Devices.Count);
            (uplink[pair], downlink[pair]) = (up(slot, device, accessPoint).Power(), (down ?? up)(slot, device, accessPoint).Power());
        }
    }

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink)
    {
        Write(slot, up, uplink);
        Write(slot, down ?? up, downlink);
    }

    private void Write(long draw, VectorOfPair vectorOf, Span<Complex> amplitudes)
    {
        var pairs = network.Devices.Count * network.AccessPoints.Count;
        for (var pair = 0; pair < pairs; pair++)
        {
            var (accessPoint, device) = Math.DivRem(pair, network.Devices.Count);
            foreach (var (antenna, amplitude) in vectorOf(draw, device, accessPoint).Index())
            {
                amplitudes[antenna * pairs + pair] = amplitude;
            }
        }
    }
}

internal static class VectorMath
{
    public static double Power(this IEnumerable<Complex> vector) => vector.Sum(entry => (entry * Complex.Conjugate(entry)).Real);

    public static Complex[] Times(this IEnumerable<Complex> vector, Complex factor) => [.. vector.Select(entry => entry * factor)];

    public static Complex[] Unit(this Complex[] vector) => vector.Times(1 / Math.Sqrt(vector.Power()));

    /// <summary>The beam that gives this channel the most.</summary>
    public static Complex[] Matched(this Complex[] vector) => Array.ConvertAll(vector, Complex.Conjugate).Unit();

    public static Complex[] NextVector(this Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => new Complex(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1))];

    public static Complex NextTurn(this Random random) => Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble());

    public static Complex[] UplinkOf(this Slot slot, int device, int accessPoint = 0) =>
        [.. Enumerable.Range(0, slot.Network.AccessPoints[accessPoint].Antennas).Select(m => slot.UplinkVectors(accessPoint, m)[device])];

    public static Complex[] DownlinkOf(this Slot slot, int device, int accessPoint = 0) =>
        [.. Enumerable.Range(0, slot.Network.AccessPoints[accessPoint].Antennas).Select(m => slot.DownlinkVectors(accessPoint, m)[device])];
}
