namespace Wpmec.Cli;

/// <summary>
/// The scheduler whose advice a client gets. It is asked only at the calls that it would have had by itself, as it may not expect others.
/// At any other wake it would have let the plan run on.
/// </summary>
internal sealed class Advisor(Named<IScheduler> expert, int deviceCount) : IDisposable
{
    // What the client has been told since the expert's last call.
    private readonly double[] arrived = new double[deviceCount];
    private readonly double[] dropped = new double[deviceCount];
    private double joules;
    private WakeCauses wakeOn;
    private double? wakeAtSeconds;

    public void Advise(Slot slot, Decision advice)
    {
        joules += slot.PreviousEnergyJoules;
        for (var i = 0; i < deviceCount; i++)
        {
            (arrived[i], dropped[i]) = (arrived[i] + slot.Arrived[i], dropped[i] + slot.Dropped[i]);
        }

        if (
            slot.Causes != WakeCauses.None
            && (slot.Causes & wakeOn) == 0
            && !(wakeAtSeconds <= slot.NowSeconds + 1e-9 * slot.Network.Timing.SlotSeconds)
        )
        {
            advice.CopyFrom(slot.Plan);
            (advice.WakeOn, advice.WakeAtSeconds) = (wakeOn, wakeAtSeconds);
            return;
        }

        SwapNews(slot);
        try
        {
            expert.Model.Decide(slot, advice);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw new InputException(RunFailedException.Describe($"the advice of {expert.Name}", exception));
        }

        SwapNews(slot);
        Array.Clear(arrived);
        Array.Clear(dropped);
        (joules, wakeOn, wakeAtSeconds) = (0, advice.WakeOn, advice.WakeAtSeconds);
    }

    public void Dispose() => (expert.Model as IDisposable)?.Dispose();

    private void SwapNews(Slot slot)
    {
        (joules, slot.PreviousEnergyJoules) = (slot.PreviousEnergyJoules, joules);
        for (var i = 0; i < deviceCount; i++)
        {
            (arrived[i], slot.Arrived[i]) = (slot.Arrived[i], arrived[i]);
            (dropped[i], slot.Dropped[i]) = (slot.Dropped[i], dropped[i]);
        }
    }
}
