using MathNet.Numerics.RootFinding;

namespace Wpmec.Plugins.Baselines;

/// <summary>
/// For a given set of uploaders, the WPT time a and upload times τ that maximise L·∛a + Σ c·τ·ln(1 + s·a/τ).
/// At the optimum every window has the same worth per second, ν, which fixes each uploader's signal-to-noise ratio z = s·a/τ.
/// Devices with equal c share their z, so the work grows with the number of different weights.
/// </summary>
internal sealed class FrameSplit
{
    private const double LeastStrength = 1e-12;

    private readonly Network network;
    private readonly double[] weights;
    private readonly int[] classOf;
    private readonly double[] classWorth;
    private readonly double[] classStrength;
    private readonly double[] classSignalToNoise;
    private readonly double[] classGain;
    private readonly double[] harvestedWatts;
    private readonly double[] strength;
    private readonly double[] localWorth;
    private readonly Func<double, double> mismatch;
    private double localSum;
    private double availableSeconds;
    private double lastPrice;
    private int uploaders;

    public FrameSplit(Network network, double[] weights)
    {
        (this.network, this.weights) = (network, weights);
        var worth = network
            .Devices.Zip(weights, (device, weight) => weight * network.BandwidthHertz / (device.Overhead * Math.Log(2)))
            .ToArray();
        classWorth = [.. worth.Distinct()];
        classOf = Array.ConvertAll(worth, value => Array.IndexOf(classWorth, value));
        (classStrength, classSignalToNoise) = (new double[classWorth.Length], new double[classWorth.Length]);
        classGain = new double[classWorth.Length];
        (harvestedWatts, strength, localWorth) = (new double[weights.Length], new double[weights.Length], new double[weights.Length]);
        mismatch = logPrice => logPrice - Math.Log(WorthOfWpt(Math.Exp(logPrice)));
    }

    public double WptSeconds { get; private set; }

    public double HarvestedJoules(int device) => harvestedWatts[device] * WptSeconds;

    public double UploadSeconds(int device) => strength[device] * WptSeconds / classSignalToNoise[classOf[device]];

    public bool UploadsForFree(int device) =>
        localWorth[device] == 0 && network.Timing.SwitchSeconds == 0 && strength[device] >= LeastStrength;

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
        (localSum, uploaders, availableSeconds) = (0, 0, network.Timing.RadioSeconds);
        for (var i = 0; i < uploads.Length; i++)
        {
            if (!uploads[i])
            {
                localSum += localWorth[i];
                continue;
            }

            classStrength[classOf[i]] += strength[i];
            uploaders++;
            availableSeconds -= network.Timing.SwitchSeconds;
            if (strength[i] < LeastStrength || availableSeconds <= 0)
            {
                return 0;
            }
        }

        return SolveSums();
    }

    /// <summary>
    /// The device whose change of mode adds the most to the bits of the choice just solved, or -1.
    /// Selling the time at that choice's price ν caps what any other can give (weak duality), so few of them need solving.
    /// </summary>
    public int BestChange(ReadOnlySpan<bool> uploads, double bits)
    {
        var price = uploaders > 0 ? lastPrice : localSum / (3 * Math.Cbrt(availableSeconds * availableSeconds));
        var (wptCost, mostRoot) = (price, Math.Cbrt(network.Timing.RadioSeconds));
        for (var k = 0; k < classWorth.Length; k++)
        {
            classGain[k] = classWorth[k] / (1 + SignalToNoiseAt(price / classWorth[k]));
            wptCost -= classGain[k] * classStrength[k];
        }

        var best = -1;
        for (var i = 0; i < uploads.Length; i++)
        {
            var sign = uploads[i] ? -1 : 1;
            var (local, cost) = (Math.Max(0, localSum - sign * localWorth[i]), wptCost - sign * classGain[classOf[i]] * strength[i]);
            var root = cost > 0 ? Math.Min(mostRoot, Math.Sqrt(local / (3 * cost))) : mostRoot;
            var cap = price * (availableSeconds - sign * network.Timing.SwitchSeconds) + root * (local - cost * root * root);
            if (cap > bits && SolveChanged(i, sign) is var changed && changed > bits * (1 + 1e-12))
            {
                (best, bits) = (i, changed);
            }
        }

        return best;
    }

    /// <summary>The bits with one uploader more (1) or fewer (-1).</summary>
    private double SolveChanged(int device, int sign)
    {
        ref var ofClass = ref classStrength[classOf[device]];
        var before = (ofClass, localSum, uploaders, availableSeconds);
        ofClass = uploaders + sign == 0 ? 0 : ofClass + sign * strength[device];
        (localSum, uploaders) = (Math.Max(0, localSum - sign * localWorth[device]), uploaders + sign);
        availableSeconds -= sign * network.Timing.SwitchSeconds;
        var bits = strength[device] < LeastStrength || availableSeconds <= 0 ? 0 : SolveSums();
        (ofClass, localSum, uploaders, availableSeconds) = before;
        return bits;
    }

    private double SolveSums()
    {
        WptSeconds = availableSeconds;
        if (uploaders > 0)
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
            WorthOfWpt(lastPrice = Math.Exp(logPrice));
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
