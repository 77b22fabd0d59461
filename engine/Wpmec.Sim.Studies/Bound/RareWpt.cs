namespace Wpmec.Sim.Studies;

/// <summary>
/// Under a light load the ascent sees too little WPT to settle the level of the prices. This sets that level directly:
/// WPT must pay in just enough of the best slots to bring in, at the prices, what the devices spend.
/// </summary>
/// <param name="network">The system.</param>
/// <param name="x">The ascent's bit prices.</param>
/// <param name="y">Its joule prices.</param>
/// <param name="spentJoules">What each device spends per slot at those.</param>
internal sealed class RareWpt(Network network, double[] x, double[] y, double[] spentJoules)
{
    private const double RareShare = 0.02;

    private readonly double spending = y.Zip(spentJoules, (price, joules) => price * joules).Sum();
    private readonly double[] harvestedWatts = Padded(network.Devices.Count);

    public bool Applies => spending < RareShare * network.AccessPoints.Max(ap => ap.MaxWptWatts) * network.Timing.RadioSeconds;

    public (double[] X, double[] Y) Reprice(Func<double[]> drawGains, int samples)
    {
        var offers = Enumerable.Range(0, samples).Select(_ => BestOffer(drawGains())).OrderByDescending(offer => offer.WorthPerJoule);
        var (level, missing) = (1.0, spending * samples);
        foreach (var offer in offers.TakeWhile(offer => missing > 0 && offer.Worth > 0))
        {
            level = 1 / offer.WorthPerJoule;
            missing -= offer.Worth;
        }

        // The edge's share of a bit's price is real energy and stays, so that the frequencies and powers stay too.
        var cheapestCycle = network.AccessPoints.Min(ap => ap.JoulesPerCycle);
        var repriced = Padded(network.Devices.Count);
        foreach (var (i, device) in network.Devices.Index())
        {
            var edge = x[i] > cheapestCycle * device.CyclesPerBit ? cheapestCycle * device.CyclesPerBit : 0;
            repriced[i] = edge + level * (x[i] - edge);
        }

        return (repriced, Array.ConvertAll(y, price => level * price));
    }

    /// <summary>The priced harvest of a slot of WPT, from the access point that gives the most for its energy.</summary>
    private (double WorthPerJoule, double Worth) BestOffer(double[] gains)
    {
        var (devices, accessPoints) = (network.Devices.Count, network.AccessPoints.Count);
        var best = (WorthPerJoule: 0.0, Worth: 0.0);
        for (var index = 0; index < accessPoints; index++)
        {
            var watts = network.AccessPoints[index].MaxWptWatts;
            Physics.HarvestedWatts(network, watts, gains.AsSpan((accessPoints + index) * devices, devices), harvestedWatts);
            var worth = 0.0;
            for (var i = 0; i < devices; i++)
            {
                worth += y[i] * harvestedWatts[i];
            }

            best = worth > best.WorthPerJoule * watts ? (worth / watts, worth * network.Timing.RadioSeconds) : best;
        }

        return best;
    }
}
