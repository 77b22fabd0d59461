namespace Wpmec.Sim.Kernel;

/// <summary>Limits what waits at a device. It drops whole tasks, and one that would not fit alone displaces none.</summary>
internal sealed class TaskBuffer(TaskDevice owner, Device device, TaskQueue queue, Radio radio)
{
    // Those that have come at the end of this slot, and that the device's backlog does not count yet.
    private double newBits;

    public void ForgetNewBits() => newBits = 0;

    /// <summary>Drops the new task or the oldest ones, and returns whether the new one stays. Its bits are not in the backlog yet.</summary>
    public bool MakesRoomFor(WorkTask task, double now)
    {
        var limit = device.BufferBits * (1 + Referee.Tolerance);
        while (!Fits(task, limit, now))
        {
            var isDisplacing = device.DropsOldWhenFull && task.Bits <= limit && device.BufferTasks >= 1;
            owner.Drop(isDisplacing ? queue[0] : task, now, graceSeconds: 0, DropCause.Buffer);
            if (!isDisplacing)
            {
                break;
            }
        }

        newBits += task.Seconds == 0 && now > 0 ? task.Bits : 0;
        return task.IsOpen;
    }

    private bool Fits(WorkTask task, double limit, double now)
    {
        queue.Tidy(isAtRest: false);

        // A packet keeps its room until it has been received, because a lost one comes back.
        var held = queue.Count == 0 ? 0 : owner.BacklogBits(now) + radio.BitsAtRisk(now) + newBits;
        return queue.Count + 1 <= device.BufferTasks && held + task.Bits <= limit;
    }
}
