namespace Wpmec.Sim.Kernel;

/// <summary>Tells the scenario's metrics of each slot, and holds their results to the contract.</summary>
internal sealed class Listeners(SlotReport report)
{
    private readonly double[] deliveredBefore = new double[report.DeviceCount];

    public void EndSlot()
    {
        var (view, outcome, count) = (report.Closing, report.Closing.Outcome, report.DeviceCount);
        Array.Copy(report.LocalBits, outcome.Local, count);
        Array.Copy(report.OffloadedBits, outcome.Offloaded, count);
        Array.Copy(report.HarvestedJoules, outcome.Harvested, count);
        Array.Copy(report.SpentJoules, outcome.Spent, count);
        for (var i = 0; i < count; i++)
        {
            outcome.Delivered[i] = report.DeliveredBits[i] - (report.Slot == report.Setup.WarmupSlots ? 0 : deliveredBefore[i]);
            deliveredBefore[i] = report.DeliveredBits[i];
        }

        // The view stands ready for the next slot, but a metric looks back on this one.
        var (now, causes) = (view.NowSeconds, view.Causes);
        (view.Index, view.NowSeconds, view.Causes) = (report.Slot, report.Network.Timing.SlotSeconds, WakeCauses.None);
        foreach (var (name, metric) in report.Setup.Metrics)
        {
            try
            {
                if (report.Slot < report.Setup.WarmupSlots)
                {
                    metric.WarmUp(view, outcome);
                }
                else
                {
                    metric.Observe(view, outcome);
                }
            }
            catch (Exception exception) when (RunFailedException.IsFailure(exception))
            {
                throw RunFailedException.Threw(name, report.Slot, exception);
            }
        }

        (view.Index, view.NowSeconds, view.Causes) = (report.Slot + 1, now, causes);
    }

    /// <summary>The metrics' numbers, and then the means of what the scheduler has published.</summary>
    public List<OwnValue> Finish()
    {
        var given = report
            .Setup.Metrics.SelectMany(ResultOf, (metric, own) => (Owner: metric.Name, Own: own))
            .Concat(report.Published.Means.Select(own => (Owner: report.Setup.Scheduler.Name, Own: own)))
            .ToList();
        return given.GroupBy(one => one.Own.Name).FirstOrDefault(same => same.Skip(1).Any())?.ToList() is [var first, var second, ..]
            ? throw new RunFailedException($"{first.Owner} and {second.Owner} both give '{first.Own.Name}'; rename one")
            : given.ConvertAll(one => one.Own);
    }

    private static List<OwnValue> ResultOf(Named<IMetric> metric)
    {
        List<KeyValuePair<string, double>>? result;
        try
        {
            result = metric.Model.Result()?.ToList();
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw new RunFailedException(RunFailedException.Describe($"{metric.Name}, in its result", exception), exception);
        }

        return result?.ConvertAll(pair =>
            !RunContext.CanNameColumn(pair.Key)
                ? throw Broke($"gives '{pair.Key}'; a name has letters, digits and underscores, and starts with a letter")
            : OwnValue.IsTaken(pair.Key) ? throw Broke($"gives '{pair.Key}', which is a column of the results already; rename it")
            : double.IsInfinity(pair.Value) ? throw Broke($"gives infinity as '{pair.Key}'; give a finite number, or NaN for none")
            : new OwnValue(pair.Key, double.IsNaN(pair.Value) ? null : pair.Value, IsPublished: false)
        )
            ?? throw Broke("gives null; its result must be a dictionary of numbers");

        RunFailedException Broke(string rule) => new($"{metric.Name} {rule}");
    }
}
