namespace Wpmec.Plugins.Traces;

/// <summary>A logged power that starts again in the middle of a slot, so that each round lies differently on the slots.</summary>
internal sealed class PowerLoop
{
    private readonly decimal period;
    private readonly List<decimal> starts = [0];
    private readonly List<double> watts = [];
    private readonly double round;

    /// <param name="readings">Sorted, with their times in slots. Those at one instant count as their mean.</param>
    /// <param name="period">In slots, and after the last reading.</param>
    public PowerLoop(List<(decimal At, double Value)> readings, decimal period)
    {
        this.period = period;
        foreach (var instant in readings.GroupBy(reading => reading.At, reading => reading.Value))
        {
            if (instant.Key <= 0)
            {
                watts.Clear();
            }
            else if (watts.Count > 0)
            {
                starts.Add(instant.Key);
            }

            watts.Add(instant.Average());
        }

        starts.Add(period);
        round = Integral(0, period);
    }

    public double Mean(long slot)
    {
        var (from, rounds) = (slot % period, Math.Floor(1 / period));
        var to = from + 1 - rounds * period;
        return (double)rounds * round + Integral(from, Math.Min(to, period)) + Integral(0, to - period);
    }

    private double Integral(decimal from, decimal to)
    {
        var (found, sum) = (starts.BinarySearch(from), 0.0);
        for (var k = found >= 0 ? found : ~found - 1; k < watts.Count && starts[k] < to; k++)
        {
            sum += watts[k] * (double)(Math.Min(to, starts[k + 1]) - Math.Max(from, starts[k]));
        }

        return sum;
    }
}
