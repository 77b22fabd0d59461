using MathNet.Numerics.Statistics;
using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>
/// For any prices x, y ≥ 0,  Σ x·λ + E[the least priced cost of one slot]  is at most the long-run energy of every stable scheduler.
/// This climbs until the ascent's own schedule shows that no prices do much better, and takes the expectation on fresh samples.
/// </summary>
internal sealed class EnergyBound(Network network, ChannelSamples samples, double[] load)
{
    /// <summary>The relative gap between schedule and bound above which there is no result.</summary>
    private const double WidestGap = 0.05;
    private const double LargestShortfall = 0.5;
    private const int FewestWptSamples = 30;
    private const int FirstStages = 8;

    // Efforts, in batches of samples. The ascent settles for five times the wanted gap after the first, and gives up after the second.
    private const int UsualAscent = 20;
    private const int LongestAscent = 500;
    private const int UsualEstimate = 40;
    private const int LongestEstimate = 160;

    private static readonly BoundResult TooLight = BoundResult.Declined(
        "the load is so light that WPT pays in too few of the sampled slots to estimate its energy"
    );

    private static readonly BoundResult Unconverged = BoundResult.Declined(
        "the search for prices did not converge, as can happen at the very edge of capacity and under a very light load"
    );

    private readonly PricedSlot slot = new(network);
    private readonly double wantedGap = samples.IsFixed ? 0.002 : 0.01;

    // No stable scheduler spends more than WPT in every slot plus every bit at the dearest edge server.
    private readonly double mostJoules =
        network.AccessPoints.Max(accessPoint => accessPoint.MaxWptWatts) * network.Timing.RadioSeconds
        + network.AccessPoints.Max(accessPoint => accessPoint.JoulesPerCycle)
            * network.Devices.Zip(load, (device, bits) => device.CyclesPerBit * bits).Sum();

    public static BoundResult Compute(RunBuilder builder, CancellationToken cancellation)
    {
        try
        {
            if ((Handling.BoundRefusal(builder.Settings) ?? BoundedModels.Refusal(builder.Settings)) is { } refusal)
            {
                return BoundResult.Declined(refusal);
            }

            var (network, channel) = (builder.Network, builder.BuildChannel());
            if (builder.BuildAmbient().Count > 0)
            {
                return BoundResult.Declined("devices have ambient energy, so a scheduler may do better than the bound allows for");
            }

            var load = Padded(network.Devices.Count);
            foreach (var source in builder.BuildArrivals())
            {
                var (arrivals, devices, scale) = source;
                if (source.HasVariedTasks)
                {
                    var cause = source.CyclesPerBit is null ? $"the tasks of {arrivals.Name}" : "a law in arrivals.cycles_per_bit";
                    return BoundResult.Declined(
                        $"the bound does not handle {cause}: tasks have their own cycles or deadlines, so a scheduler may do better"
                    );
                }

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
                ? new EnergyBound(network, new ChannelSamples(network, independent, cancellation), load).Climb()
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
        if (!load.Any(bits => bits > 0))
        {
            return BoundResult.Found(0, 0);
        }

        if (!EdgeServersSuffice())
        {
            return BoundResult.Infeasible;
        }

        var ascent = new MirrorAscent(network, samples, load, mostJoules);
        var (rate, steps, stepsLeft) = (StepSizes.HighestRate, 200.0, LongestAscent * samples.Batch);
        Candidate? best = null;
        for (var stages = 1; stepsLeft > steps; stages++)
        {
            var stage = ascent.Run(rate, (int)steps, (int)Math.Min(100 * steps, stepsLeft));
            stepsLeft -= stage.Steps;
            var (x, y) = samples.IsFixed ? AtBestLevel(stage, ascent.EdgePrices) : (stage.X, stage.Y);
            var check = Evaluate(x, y, (int)steps / 8 + 200);
            if (ProvesInfeasible(check))
            {
                return BoundResult.Infeasible;
            }

            // The bound is concave in the prices, so at their mean it is at least the mean along the way, which shares the schedule's noise.
            var lower = samples.IsFixed ? check.Mean : stage.MeanValue;
            var (shortfall, isBalanced) = Shortfall(stage, ascent.SoloJoulePrices);
            var upper = stage.Schedule.Joules + shortfall;
            var gap = lower > 0 ? Math.Max(upper - lower, shortfall) / lower : double.PositiveInfinity;
            if (isBalanced && !(best?.Gap < gap))
            {
                best = new Candidate(x, y, gap, upper, stage.WptShare);
            }

            if (best?.Gap <= wantedGap * (stepsLeft > (LongestAscent - UsualAscent) * samples.Batch ? 1 : 5))
            {
                break;
            }

            if (stages > FirstStages && !samples.IsFixed && stage.WptShare * LongestEstimate * samples.Batch < FewestWptSamples / 2)
            {
                return TooLight;
            }

            // A gap that is mostly shortfall means that the prices are still on their way, so the steps shrink more slowly.
            if (stages >= FirstStages)
            {
                rate *= shortfall > 0.7 * (upper - lower) ? 0.8 : 0.6;
                steps *= 1.5;
            }
        }

        return best?.Gap <= WidestGap ? Conclude(best) : Unconverged;
    }

    private BoundResult Conclude(Candidate best)
    {
        var count = Math.Clamp(10 * FewestWptSamples / best.WptShare, UsualEstimate * samples.Batch, LongestEstimate * samples.Batch);
        var found = Evaluate(best.X, best.Y, (int)count);
        if (ProvesInfeasible(found))
        {
            return BoundResult.Infeasible;
        }

        // Samples that hold next to no WPT miss its share of the mean and of the error, and can come out above the optimum.
        if (!samples.IsFixed && found.WptSamples < FewestWptSamples)
        {
            return TooLight;
        }

        var isConfirmed = best.Joules <= found.Mean * (1 + WidestGap) + 4 * found.StandardError;
        return isConfirmed && found.StandardError <= 2 * WidestGap * found.Mean
            ? BoundResult.Found(found.Mean, found.StandardError)
            : Unconverged;
    }

    /// <summary>
    /// The worth, at a stage's prices, of the bits and joules that its schedule lacks; and whether no device lacks much,
    /// because a price that is still far too low would hide its device's share.
    /// </summary>
    private (double Joules, bool IsBalanced) Shortfall(Stage stage, double[] soloJoulePrices)
    {
        var (worth, isBalanced) = (0.0, true);
        for (var i = 0; i < network.Devices.Count; i++)
        {
            var (bits, spent, joules) = stage.Schedule.Balance(i);
            worth += stage.X[i] * bits + stage.Y[i] * joules;
            var isCheap = soloJoulePrices[i] * joules <= wantedGap * stage.Schedule.Joules;
            isBalanced &= bits <= LargestShortfall * load[i] && (joules <= LargestShortfall * spent || isCheap);
        }

        return (worth, isBalanced);
    }

    /// <summary>
    /// With fixed gains the bound falls steeply once the prices let WPT pay, so their common level is set exactly, by ternary search.
    /// The edge's share of a bit's price is real energy and stays.
    /// </summary>
    private (double[] X, double[] Y) AtBestLevel(Stage stage, double[] edgePrices)
    {
        (double[] X, double[] Y) At(double level) =>
            (
                [.. stage.X.Zip(edgePrices, (price, edge) => price > edge ? edge + level * (price - edge) : level * price)],
                Array.ConvertAll(stage.Y, price => level * price)
            );

        double ValueAt(double level) => At(level) is var (x, y) ? Evaluate(x, y, 1).Mean : 0;

        var (low, high) = (0.5, 1.5);
        while (high - low > 1e-13)
        {
            var third = (high - low) / 3;
            (low, high) = ValueAt(low + third) < ValueAt(high - third) ? (low + third, high) : (low, high - third);
        }

        return At(low);
    }

    private Evaluation Evaluate(double[] x, double[] y, int count)
    {
        var costs = new RunningStatistics();
        var wptSamples = 0;
        for (var sample = 0; sample < (samples.IsFixed ? 1 : count); sample++)
        {
            costs.Push(slot.Minimise(x, y, samples.Draw(y)));
            wptSamples += slot.WptAccessPoint >= 0 ? 1 : 0;
        }

        var worthOfLoad = x.Zip(load, (price, bits) => price * bits).Sum();
        return new Evaluation(worthOfLoad + costs.Mean, samples.IsFixed ? 0 : costs.StandardDeviation / Math.Sqrt(count), wptSamples);
    }

    /// <summary>A bound above what any stable scheduler spends leaves none.</summary>
    private bool ProvesInfeasible(Evaluation bound) => bound.Mean - 5 * bound.StandardError > mostJoules * (1 + 1e-9);

    /// <summary>
    /// The prices know nothing of the servers' speed. This catches the plain case in which all the CPUs together are too slow.
    /// </summary>
    private bool EdgeServersSuffice() =>
        network
            .Devices.Zip(load, (device, bits) =>
                Math.Max(0, device.CyclesPerBit * bits - device.MaxCpuHertz * network.Timing.ComputeSeconds)
            )
            .Sum()
        <= network.AccessPoints.Sum(accessPoint => accessPoint.CpuHertz * accessPoint.Cores) * network.Timing.SlotSeconds;

    private sealed record Evaluation(double Mean, double StandardError, int WptSamples);

    /// <summary>Prices, with their relative gap to the energy of a schedule.</summary>
    private sealed record Candidate(double[] X, double[] Y, double Gap, double Joules, double WptShare);
}
