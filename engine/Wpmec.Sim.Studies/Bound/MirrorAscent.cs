using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>The mean prices of a stage of the ascent, the mean of its decisions, and the mean of its estimates of the bound.</summary>
internal sealed record Stage(double[] X, double[] Y, MeanSchedule Schedule, double MeanValue, int Steps, double WptShare);

/// <summary>
/// Stochastic mirror ascent on the prices: each grows by a factor with its own constraint's shortfall.
/// A bit's price is the edge's energy for it plus a premium. Only the premium climbs, because it alone sets the upload power, and it can be
/// a tiny part of the price. Where the CPU alone carries the load more cheaply, the price is the CPU's marginal cost.
/// </summary>
internal sealed class MirrorAscent
{
    private const double HighestLevel = 1e9;

    private readonly Network network;
    private readonly ChannelSamples samples;
    private readonly double[] load;
    private readonly PricedSlot slot;
    private readonly double[] marginalJoules;
    private readonly double[] highestPremium;
    private readonly double[] premium;
    private readonly double[] x;
    private readonly double[] y;
    private readonly double[] bits;
    private readonly double[] spent;
    private readonly double[] harvested;
    private readonly StepSizes bitSteps;
    private readonly StepSizes jouleSteps;
    private readonly double[] uplinkOnly;

    // With fixed gains it does not matter when WPT comes. Short, frequent turns keep the steps small however little is needed.
    private double wptTurn = 1;

    public MirrorAscent(Network network, ChannelSamples samples, double[] load, double mostJoules)
    {
        (this.network, this.samples, this.load, slot) = (network, samples, load, new PricedSlot(network));
        var count = network.Devices.Count;
        (premium, x, y) = (Padded(count), Padded(count), Padded(count));
        (bits, spent, harvested) = (Padded(count), Padded(count), Padded(count));
        (marginalJoules, highestPremium, EdgePrices) = (Padded(count), Padded(count), Padded(count));
        (bitSteps, jouleSteps) = (new StepSizes(count), new StepSizes(count));
        uplinkOnly = samples.Draw().ToArray();
        uplinkOnly.AsSpan(uplinkOnly.Length / 2).Clear();

        var scale = new PriceScale(network);
        for (var sample = 0; sample < 64; sample++)
        {
            scale.Observe(samples.Draw());
        }

        SoloJoulePrices = scale.SoloJoulePrices;
        var cheapestCycle = network.AccessPoints.Min(accessPoint => accessPoint.JoulesPerCycle);
        foreach (var (i, device) in network.Devices.Index().Where(device => load[device.Index] > 0))
        {
            var isCarried = load[i] <= Physics.LocalBits(device, device.MaxCpuHertz, network.Timing.ComputeSeconds);
            (premium[i], y[i]) = scale.FirstPrices(i, load[i]);
            marginalJoules[i] = isCarried ? premium[i] / y[i] : double.PositiveInfinity;
            EdgePrices[i] = cheapestCycle * device.CyclesPerBit;
            highestPremium[i] = HighestLevel * Math.Max(mostJoules / load[i], premium[i]);
            x[i] = premium[i];
        }
    }

    /// <summary>The least energy that an edge server spends on a bit of each device.</summary>
    public double[] EdgePrices { get; }

    /// <inheritdoc cref="PriceScale.SoloJoulePrices"/>
    public double[] SoloJoulePrices { get; }

    /// <summary>Takes at least some steps, and goes on, up to a limit, until it has seen WPT often enough to have moved the prices.</summary>
    /// <param name="rate">The relative change of a price by a typical upload or harvest.</param>
    /// <param name="fewestSteps">The least length.</param>
    /// <param name="mostSteps">The limit.</param>
    public Stage Run(double rate, int fewestSteps, int mostSteps)
    {
        var (sumX, sumY, schedule) = (Padded(load.Length), Padded(load.Length), new MeanSchedule(network, load));
        var (steps, wptSteps, value) = (0, 0, 0.0);
        for (; steps < fewestSteps || (!samples.IsFixed && wptSteps < fewestSteps / 16 && steps < mostSteps); steps++)
        {
            value += slot.Minimise(x, y, samples.Draw(y));
            var share = slot.WptAccessPoint >= 0 ? wptTurn : 1;
            wptSteps += slot.WptAccessPoint >= 0 ? 1 : 0;
            Record(schedule, share, kept: 0);
            if (share < 1)
            {
                slot.Minimise(x, y, uplinkOnly);
                Record(schedule, 1 - share, kept: 1);
            }

            for (var i = 0; i < x.Length; i += Width)
            {
                Store(sumX, i, Load(sumX, i) + Load(x, i));
                Store(sumY, i, Load(sumY, i) + Load(y, i));
            }

            Step(rate);
        }

        bitSteps.EndStage(premium);
        jouleSteps.EndStage(y);
        wptTurn = samples.IsFixed ? Math.Clamp(wptTurn * 4 * (wptSteps + 1) / steps, 1e-30, 1) : 1;
        var (meanX, meanY) = (Array.ConvertAll(sumX, sum => sum / steps), Array.ConvertAll(sumY, sum => sum / steps));
        return new Stage(
            meanX,
            meanY,
            schedule,
            value / steps + meanX.Zip(load, (price, work) => price * work).Sum(),
            steps,
            (double)wptSteps / steps
        );
    }

    private void Record(MeanSchedule schedule, double share, double kept)
    {
        schedule.Add(slot, share);
        for (var i = 0; i < x.Length; i += Width)
        {
            Store(bits, i, Load(bits, i) * kept + Load(slot.Bits, i) * share);
            Store(spent, i, Load(spent, i) * kept + Load(slot.SpentJoules, i) * share);
            Store(harvested, i, Load(harvested, i) * kept + Load(slot.HarvestedJoules, i) * share);
        }
    }

    private void Step(double rate)
    {
        // A price that fell without end would take long to come back. This floor costs the bound a share of about rate / 10 at most.
        var lowestLevel = 0.1 * rate / network.Devices.Count;
        for (var i = 0; i < x.Length; i += Width)
        {
            var (solo, edge, isLoaded) = (Load(SoloJoulePrices, i), Load(EdgePrices, i), Positive(Load(load, i)));
            var joulePrice = jouleSteps.Move(i, Load(y, i), Load(spent, i), Load(harvested, i), rate);
            joulePrice = Min(Max(joulePrice, solo * lowestLevel), solo * HighestLevel);
            var cpuPrice = joulePrice * Load(marginalJoules, i);

            // A price at the CPU's marginal cost stays with it until an upload brings it down.
            var isAtCpuPrice = AtMost(Load(y, i) * Load(marginalJoules, i), Load(x, i) * (1 + 1e-9));
            var extra = Where(isAtCpuPrice, Max(Load(premium, i), cpuPrice - edge), Load(premium, i));
            extra = bitSteps.Move(i, extra, Load(load, i), Load(bits, i), rate);
            extra = Min(Min(extra, Load(highestPremium, i)), Max(cpuPrice - edge, cpuPrice * 0.1));
            Store(y, i, Only(isLoaded, joulePrice));
            Store(premium, i, Only(isLoaded, extra));
            Store(x, i, Only(isLoaded, Min(cpuPrice, edge + extra)));
        }
    }
}
