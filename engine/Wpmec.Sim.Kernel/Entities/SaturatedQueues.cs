namespace Wpmec.Sim.Kernel;

/// <summary>Queues that never empty. Within a slot they show a vast backlog, and what was taken from it then counts as having arrived.</summary>
internal sealed class SaturatedQueues(RunState state)
{
    public const double BacklogBits = 1e15;

    private readonly int[] devices = [.. Enumerable.Range(0, state.DeviceCount).Where(state.Setup.IsSaturated)];

    public void Fill()
    {
        foreach (var device in devices)
        {
            state.View.Backlog[device] = BacklogBits;
        }
    }

    /// <summary>Before the others' arrivals join their queues.</summary>
    public void Drain()
    {
        foreach (var device in devices)
        {
            if (state.View.Backlog[device] <= 0)
            {
                throw state.Violation(
                    $"device {device} finishes {BacklogBits:G3} bits in one slot, which is all that a saturated queue holds"
                );
            }

            state.View.Backlog[device] = state.View.Arrived[device] = 0;
        }
    }

    public void CountTaken()
    {
        foreach (var device in devices)
        {
            state.Totals.SaturatedBits += state.View.Arrived[device] = state.LocalBits[device] + state.OffloadedBits[device];
        }
    }
}
