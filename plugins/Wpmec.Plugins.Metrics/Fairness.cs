namespace Wpmec.Plugins.Metrics;

public enum Amount
{
    Throughput,
    Harvest,
    Spending,
    Backlog,
}

public sealed record FairnessOptions
{
    [Option("of", "What is compared between the devices. For all but throughput, the column is fairness_harvest and so on.")]
    public Amount Of { get; init; }
}

[Model("fairness", "Jain's index over the devices: 1 if all get the same, and 1/N if one gets everything.")]
public sealed class Fairness(FairnessOptions options, RunContext context) : IMetric
{
    private readonly double[] sums = Sums(options, context);

    public void Observe(Slot slot, SlotOutcome outcome)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += options.Of switch
            {
                Amount.Throughput => outcome.LocalBits[i] + outcome.DeliveredBits[i],
                Amount.Harvest => outcome.HarvestedJoules[i],
                Amount.Spending => outcome.SpentJoules[i],
                _ => slot.BacklogBits[i],
            };
        }
    }

    /// <summary>It has no value if no device gets anything.</summary>
    public IReadOnlyDictionary<string, double> Result()
    {
        var (name, most) = (options.Of == Amount.Throughput ? "fairness" : $"fairness_{options.Of}".ToLowerInvariant(), sums.Max());
        var (total, squares) = (sums.Sum(sum => sum / most), sums.Sum(sum => sum / most * (sum / most)));
        return new Dictionary<string, double> { [name] = total * total / (sums.Length * squares) };
    }

    private static double[] Sums(FairnessOptions options, RunContext context) =>
        options.Of == Amount.Backlog && context.Network.Devices.Any(device => device.IsSaturated)
            ? throw new InputException("a saturated device has no backlog to compare; choose another amount")
            : new double[context.Network.Devices.Count];
}
