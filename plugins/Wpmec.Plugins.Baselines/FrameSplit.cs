using MathNet.Numerics.RootFinding;

namespace Wpmec.Plugins.Baselines;

/// <summary>
/// For a given set of uploaders, the WPT time a and upload times τ that maximise L·∛a + Σ c·τ·ln(1 + s·a/τ).
/// At the optimum every window has the same worth per second, ν, which fixes each uploader's signal-to-noise ratio z = s·a/τ.
/// Devices with equal c share their z, so the work grows with the number of different weights.
/// </summary>
internal sealed class FrameSplit
{
    private readonly Network network;
    private readonly double[] weights;
    private readonly int[] classOf;
    private readonly double[] classWorth;
    private readonly double[] classStrength;
    private readonly double[] classSignalToNoise;
    private readonly double[] harvestedWatts;
    private readonly double[] strength;
    private readonly double[] localWorth;
    private readonly Func<double, double> mismatch;
    private double localSum;
    private double availableSeconds;

    public FrameSplit(Network network, double[] weights)
    {
        (this.network, this.weights) = (network, weights);
        var worth = network
            .Devices.Zip(weights, (device, weight) => weight * network.BandwidthHertz / (device.Overhead * Math.Log(2)))
            .ToArray();
        classWorth = [.. worth.Distinct()];
        classOf = Array.ConvertAll(worth, value => Array.IndexOf(classWorth, value));
        (classStrength, classSignalToNoise) = (new double[classWorth.Length], new double[classWorth.Length]);
        (harvestedWatts, strength, localWorth) = (new double[weights.Length], new double[weights.Length], new double[weights.Length]);
        mismatch = logPrice => logPrice - Math.Log(WorthOfWpt(Math.Exp(logPrice)));
    }

    public double WptSeconds { get; private set; }

    public double HarvestedJoules(int device) => harvestedWatts[device] * WptSeconds;

    public double UploadSeconds(int device) => strength[device] * WptSeconds / classSignalToNoise[classOf[device]];

    public void Prepare(Slot slot, int accessPoint)
    {
        var seconds = network.Timing.ComputeSeconds;
        Physics.HarvestedWatts(network, network.AccessPoints[accessPoint].MaxWptWatts, slot.Downlink(accessPoint), harvestedWatts);
        for (var i = 0; i < weights.Length; i++)
        {
            var device = network.Devices[i];
            var hertzAfterOneSecond = device.MaxCpuHertz > 0 ? Math.Cbrt(harvestedWatts[i] / Physics.CpuJoules(device, 1, seconds)) : 0;
            localWorth[i] = weights[i] * Physics.LocalBits(device, hertzAfterOneSecond, seconds);
            strength[i] =
                device.MaxUploadWatts > 0
                    ? harvestedWatts[i] * slot.Uplink(accessPoint)[i] / network.AccessPoints[accessPoint].NoiseWatts
                    : 0;
        }
    }

    /// <summary>Returns the weighted bits of the best split, or 0 if these devices cannot all upload.</summary>
    public double Solve(ReadOnlySpan<bool> uploads)
    {
        Array.Clear(classStrength);
        (localSum, availableSeconds) = (0, network.Timing.RadioSeconds);
        for (var i = 0; i < uploads.Length; i++)
        {
            if (!uploads[i])
            {
                localSum += localWorth[i];
                continue;
            }

            classStrength[classOf[i]] += strength[i];
            availableSeconds -= network.Timing.SwitchSeconds;
            if (strength[i] < 1e-12 || availableSeconds <= 0)
            {
                return 0;
            }
        }

        WptSeconds = availableSeconds;
        if (uploads.Contains(true))
        {
            // The worth of WPT falls as the price rises, so any price and the worth at it lie either side of the root.
            var guess = Math.Log(classWorth[0]);
            var other = guess - mismatch(guess);
            Brent.TryFindRoot(
                mismatch,
                Math.Min(guess, other) - 1e-3,
                Math.Max(guess, other) + 1e-3,
                accuracy: 1e-7,
                maxIterations: 100,
                out var logPrice
            );
            WorthOfWpt(Math.Exp(logPrice));
        }

        var bits = localSum * Math.Cbrt(WptSeconds);
        for (var k = 0; k < classWorth.Length; k++)
        {
            bits +=
                classStrength[k] > 0
                    ? classWorth[k] * classStrength[k] * WptSeconds / classSignalToNoise[k] * Math.Log(1 + classSignalToNoise[k])
                    : 0;
        }

        return bits;
    }

    /// <summary>Splits the time as a price ν dictates, and returns the worth of a further second of WPT.</summary>
    private double WorthOfWpt(double price)
    {
        double uploadPerWptSecond = 0,
            worth = 0;
        for (var k = 0; k < classWorth.Length; k++)
        {
            if (classStrength[k] > 0)
            {
                var z = classSignalToNoise[k] = SignalToNoiseAt(price / classWorth[k]);
                uploadPerWptSecond += classStrength[k] / z;
                worth += classWorth[k] * classStrength[k] / (1 + z);
            }
        }

        WptSeconds = availableSeconds / (1 + uploadPerWptSecond);
        return worth + localSum / (3 * Math.Cbrt(WptSeconds * WptSeconds));
    }

    /// <summary>Solves ln(1 + z) − z/(1 + z) = target by Newton's method in u = ln(1 + z), from above.</summary>
    private static double SignalToNoiseAt(double target)
    {
        if (target is < 1e-8 or > 600)
        {
            return target < 1 ? Math.Sqrt(2 * target) : Math.Exp(601);
        }

        var u = target + Math.Min(1, Math.Sqrt(2 * target));
        for (var step = u; step > 1e-6 * u; u -= step)
        {
            var decay = Math.Exp(-u);
            step = (u - 1 + decay - target) / (1 - decay);
        }

        return Math.Exp(u) - 1;
    }
}
