using System.Runtime.CompilerServices;
using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>
/// Moves one price per device. Steps are measured by the device's typical event, Σ flow² / Σ flow over this stage and the last,
/// so that a rare large harvest or upload moves a price no further than a frequent small one.
/// </summary>
internal sealed class StepSizes(int count)
{
    public const double HighestRate = 0.3;

    private readonly double[] flows = Padded(count);
    private readonly double[] squares = Padded(count);
    private readonly double[] lastFlows = Padded(count);
    private readonly double[] lastSquares = Padded(count);

    // Below this price a device adds little to the bound. Its noise then costs little, so it takes larger steps and is not left behind.
    private readonly double[] lowPrices = Padded(count);

    public void EndStage(double[] prices)
    {
        var meanWorth = prices.Zip(flows, (price, flow) => price * flow).Sum() / count;
        for (var i = 0; i < count; i++)
        {
            lowPrices[i] = flows[i] > 0 ? 0.3 * meanWorth / flows[i] : 0;
        }

        flows.CopyTo(lastFlows, 0);
        squares.CopyTo(lastSquares, 0);
        Array.Clear(flows);
        Array.Clear(squares);
    }

    /// <summary>The next prices of the four devices from <paramref name="i"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Move(int i, Lanes price, Lanes demand, Lanes supply, double rate)
    {
        var (flow, tiny) = (Max(demand, supply), Splat(1e-200));
        var (sum, sumOfSquares) = (Load(flows, i) + flow, Load(squares, i) + flow * flow);
        Store(flows, i, sum);
        Store(squares, i, sumOfSquares);
        var events = (demand - supply) * (sum + Load(lastFlows, i)) / (sumOfSquares + Load(lastSquares, i) + tiny);
        return price * PriceScale.Factor(events * Min(Max(Load(lowPrices, i) / (price + tiny), Lanes.One) * rate, Splat(HighestRate)));
    }
}
