namespace Wpmec.Plugins.Traces;

/// <summary>A step of the run that has readings.</summary>
/// <param name="Step">Its number.</param>
/// <param name="Mean">What the step gets.</param>
/// <param name="Held">Its last reading, which the steps after it get.</param>
internal readonly record struct StepMean(long Step, double Mean, double Held);

internal static class StepMeans
{
    /// <summary>Readings at one instant count as their mean. The result begins with the first reading, which holds from the beginning.</summary>
    /// <param name="readings">Sorted, with their times in steps.</param>
    /// <param name="integrates">Whether a reading counts for as long as it holds. Otherwise each of a step's readings counts alike.</param>
    public static StepMean[] Of(List<(decimal At, double Value)> readings, bool integrates)
    {
        var held = readings.TakeWhile(reading => reading.At == readings[0].At).Average(reading => reading.Value);
        var means = new List<StepMean> { new(long.MinValue, held, held) };
        var pieces = new List<(double Value, double Weight)>();
        for (var next = 0; next < readings.Count; pieces.Clear())
        {
            var step = Math.Floor(readings[next].At);
            var end = step + 1;
            if (integrates && readings[next].At > step)
            {
                pieces.Add((held, (double)(readings[next].At - step)));
            }

            while (next < readings.Count && readings[next].At < end)
            {
                var (first, sum) = (next, 0.0);
                for (; next < readings.Count && readings[next].At == readings[first].At; next++)
                {
                    sum += readings[next].Value;
                }

                var until = next < readings.Count ? Math.Min(readings[next].At, end) : end;
                var weight = integrates ? (double)(until - readings[first].At) / (next - first) : 1;
                held = sum / (next - first);
                for (var k = first; k < next; k++)
                {
                    pieces.Add((readings[k].Value, weight));
                }
            }

            means.Add(new StepMean((long)step, Mean(pieces), held));
        }

        return [.. means];
    }

    /// <summary>What the steps from 0 to an end get in all, as a multiple of the readings' integral over that time.</summary>
    public static double OverIntegral(StepMean[] means, List<(decimal At, double Value)> readings, long end)
    {
        var (given, integral) = (0.0, 0.0);
        foreach (var (k, (step, mean, held)) in means.Index())
        {
            var until = k + 1 < means.Length ? means[k + 1].Step : end;
            given += (step >= 0 ? mean : 0) + held * Math.Max(0, until - Math.Max(0, step + 1));
        }

        var (next, from) = (0, 0.0);
        while (next < readings.Count)
        {
            var (first, sum) = (next, 0.0);
            for (; next < readings.Count && readings[next].At == readings[first].At; next++)
            {
                sum += readings[next].Value;
            }

            var until = next < readings.Count ? Math.Max(0, (double)readings[next].At) : end;
            (integral, from) = (integral + sum / (next - first) * (until - from), until);
        }

        return given / integral;
    }

    /// <summary>Equal weights are scaled to 1, so that evenly spaced readings give their plain mean to the last bit.</summary>
    private static double Mean(List<(double Value, double Weight)> pieces)
    {
        pieces.Sort();
        var (sum, weights) = (0.0, 0.0);
        foreach (var (value, weight) in pieces)
        {
            var share = weight / pieces[0].Weight;
            (sum, weights) = (sum + value * share, weights + share);
        }

        return sum / weights;
    }
}
