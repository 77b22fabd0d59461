using MathNet.Numerics.Statistics;
using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>
/// For any prices x, y ≥ 0,  Σ x·λ + E[the least priced cost of one slot]  is at most the long-run energy of every stable scheduler.
/// This climbs to good prices on some samples of the channel, and takes the expectation on fresh ones.
/// </summary>
internal sealed class EnergyBound(Network network, IChannel channel, double[] load, CancellationToken cancellation)
{
    private const int Stages = 16;
    private const double FirstRate = 0.1;
    private const double LastRate = 0.0002;
    private const int FewestWptSamples = 30;

    // A larger network gets fewer samples, each of which averages over more.
    private readonly int samplesPerStage = (int)Math.Clamp(3e6 / (network.Devices.Count * (double)network.AccessPoints.Count), 1000, 6000);
    private readonly double[] gains = new double[2 * network.Devices.Count * network.AccessPoints.Count];
    private readonly PricedSlot slot = new(network);
    private long drawn;

    public static BoundResult Compute(RunBuilder builder, CancellationToken cancellation)
    {
        try
        {
            var (network, channel) = (builder.Network, builder.BuildChannel());
            var load = Padded(network.Devices.Count);
            foreach (var (arrivals, devices, scale) in builder.BuildArrivals())
            {
                if (arrivals.Model.MeanBitsPerSlot is not (>= 0 and var mean))
                {
                    return BoundResult.Declined($"{arrivals.Name} has no known long-run mean, and the bound is one on the long run");
                }

                Array.ForEach(devices, device => load[device] = mean * scale);
            }

            if (network.LinearEfficiencies is null)
            {
                return BoundResult.Declined(
                    "a harvester is not linear, so WPT at less than full power may do better than the bound allows for"
                );
            }

            return channel.Model.WithIndependentSlots() is { } independent
                ? new EnergyBound(network, independent, load, cancellation).Climb()
                : BoundResult.Declined(
                    $"{channel.Name} has no known long-run distribution to sample (it is a trace, "
                        + "never changes its fading, or has moving devices)"
                );
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            return BoundResult.Declined($"a model failed: {exception.Message}");
        }
    }

    private BoundResult Climb()
    {
        var loaded = Enumerable.Range(0, network.Devices.Count).Where(device => load[device] > 0).ToList();
        if (loaded.Count == 0)
        {
            return BoundResult.Found(0, 0);
        }

        var ascent = new PriceAscent(network, lowest: 1e-9, highest: 1e12);
        for (var sample = 0; sample < 32; sample++)
        {
            ascent.Observe(Draw());
        }

        loaded.ForEach(device => ascent.Start(device, load[device]));
        double[] x = [],
            y = [];
        for (var stage = 0; stage < Stages; stage++)
        {
            // The mean of the prices over a stage is far less noisy than its last step.
            var isLast = stage == Stages - 1;
            (x, y) = Ascend(ascent, FirstRate * Math.Pow(LastRate / FirstRate, stage / (Stages - 1.0)), samplesPerStage * (isLast ? 4 : 1));
            if (ProvesInfeasible(Evaluate(x, y, samplesPerStage / 4)))
            {
                return BoundResult.Infeasible;
            }
        }

        return EdgeServersSuffice() ? Conclude(x, y, new RareWpt(network, x, y, ascent.MeanSpentJoules)) : BoundResult.Infeasible;
    }

    private BoundResult Conclude(double[] x, double[] y, RareWpt rare)
    {
        var samples = 40 * samplesPerStage;
        List<Evaluation> found = [Evaluate(x, y, samples)];
        if (ProvesInfeasible(found[0]))
        {
            return BoundResult.Infeasible;
        }

        if (rare.Applies)
        {
            var repriced = rare.Reprice(Draw, 2 * samples);
            found.Add(Evaluate(repriced.X, repriced.Y, 2 * samples));
        }

        // Samples that hold next to no WPT miss its share of the mean and of the error, and can come out above the optimum.
        var isFixed = Draw().ToArray() is var first && Enumerable.Range(0, samplesPerStage).All(_ => Draw().SequenceEqual(first));
        found.RemoveAll(one => one.WptSamples < FewestWptSamples && !isFixed);
        return found.MaxBy(one => one.Mean - 2 * one.StandardError) is { } best
            ? BoundResult.Found(Math.Max(0, best.Mean), best.StandardError)
            : BoundResult.Declined("the load is so light that WPT pays in too few of the sampled slots to estimate its energy");
    }

    private (double[] X, double[] Y) Ascend(PriceAscent ascent, double rate, int steps)
    {
        var (x, y, noSaving) = (Padded(load.Length), Padded(load.Length), Padded(load.Length));
        var rates = Array.ConvertAll(load, _ => rate);
        for (var step = 0; step < steps; step++)
        {
            ascent.Step(Draw(), load, noSaving, rates);
            for (var i = 0; i < x.Length; i += Width)
            {
                Store(x, i, Load(x, i) + Load(ascent.BitPrices, i) / steps);
                Store(y, i, Load(y, i) + Load(ascent.JoulePrices, i) / steps);
            }
        }

        return (x, y);
    }

    private Evaluation Evaluate(double[] x, double[] y, int samples)
    {
        var costs = new RunningStatistics();
        var wptSamples = 0;
        for (var sample = 0; sample < samples; sample++)
        {
            costs.Push(slot.Minimise(x, y, Draw()));
            wptSamples += slot.WptAccessPoint >= 0 ? 1 : 0;
        }

        var worthOfLoad = x.Zip(load, (price, bits) => price * bits).Sum();
        return new Evaluation(worthOfLoad + costs.Mean, costs.StandardDeviation / Math.Sqrt(samples), wptSamples);
    }

    /// <summary>
    /// A stable scheduler spends at most WPT in every slot plus every bit at the dearest edge server, so a bound above that leaves none.
    /// </summary>
    private bool ProvesInfeasible(Evaluation bound)
    {
        var wpt = network.AccessPoints.Max(accessPoint => accessPoint.MaxWptWatts) * network.Timing.RadioSeconds;
        var edge =
            network.AccessPoints.Max(accessPoint => accessPoint.JoulesPerCycle)
            * network.Devices.Zip(load, (device, bits) => device.CyclesPerBit * bits).Sum();
        return bound.Mean - 5 * bound.StandardError > (wpt + edge) * (1 + 1e-9);
    }

    /// <summary>
    /// The prices know nothing of the servers' speed. This catches the plain case in which all the CPUs together are too slow.
    /// </summary>
    private bool EdgeServersSuffice() =>
        network
            .Devices.Zip(load, (device, bits) =>
                Math.Max(0, device.CyclesPerBit * bits - device.MaxCpuHertz * network.Timing.ComputeSeconds)
            )
            .Sum()
        <= network.AccessPoints.Sum(accessPoint => accessPoint.CpuHertz) * network.Timing.SlotSeconds;

    private double[] Draw()
    {
        cancellation.ThrowIfCancellationRequested();
        channel.Draw(drawn++, gains.AsSpan(0, gains.Length / 2), gains.AsSpan(gains.Length / 2));
        return ModelOutput.FirstInvalid(gains) < 0
            ? gains
            : throw new InvalidOperationException("the channel gave a gain that is negative or not finite");
    }

    private sealed record Evaluation(double Mean, double StandardError, int WptSamples);
}
