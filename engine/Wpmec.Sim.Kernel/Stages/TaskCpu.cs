using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The CPU of a device with tasks. It reserves the oldest bits when its window opens, and works through them in order.</summary>
internal sealed class TaskCpu(DeviceParts parts, int index, TaskQueue queue) : Stage(parts.Clock, Moment.TaskPartComputed)
{
    private readonly Device device = parts.Network.Devices[index];
    private readonly Journal journal = parts.Journal;
    private readonly Flow flow = parts.CpuFlow;
    private double watts;
    private int reservedTasks;
    private double reservedBits;

    // Since when it has worked on the present part, or has had none.
    private double partStart;
    private double partBits;

    public WorkTask? Current { get; private set; }

    /// <summary>The reserved bits that it has still to compute.</summary>
    public double BitsLeft(double now) => IsBusy ? Math.Max(0, reservedBits - DoneBy(now)) : 0;

    public void Open(double hertz, double now)
    {
        OpenWindow(now, parts.Network.Timing.ComputeSeconds, parts.Network.Timing.SlotSeconds);
        (Rate, watts, reservedBits) = (
            hertz / device.CyclesPerBit,
            LanePhysics.CpuJoules(Splat(device.CpuEnergyCoefficient), Splat(hertz), 1)[0],
            0
        );
        var capacity = Rate * Seconds;
        var room = capacity;
        for (var place = 0; room > Referee.Tolerance * capacity && place < queue.Count; place++)
        {
            var task = queue.Reach(place);
            if (task.FreeBits > 0 && !(device.OffloadsWholeTasks && task.AccessPoint >= 0))
            {
                var bits = device.OffloadsWholeTasks || task.FreeBits <= room + task.CrumbBits ? task.FreeBits : room;
                (task.ReservedBits, task.FreeBits) = (bits, task.FreeBits - bits);
                (room, reservedBits, reservedTasks) = (room - bits, reservedBits + bits, reservedTasks + 1);
            }
        }

        parts.Backlogs.FreeBits[index] -= reservedBits;
        flow.Run(index, watts, now, PaidSeconds());
        Resume(now);
    }

    /// <summary>Gives up a dropped task, once the work has been booked. What has been computed of it counts as finished.</summary>
    public void Withdraw(WorkTask task, double now)
    {
        if (IsBusy && Current == task)
        {
            EndPart(task, TimeAt(Since));
            SetAside();
        }

        (reservedBits, reservedTasks, task.ReservedBits) = (reservedBits - task.ReservedBits, reservedTasks - 1, 0);
        flow.Limit(index, PaidSeconds());
        Resume(now);
    }

    public void Close()
    {
        if (!IsOpen)
        {
            return;
        }

        CloseWindow();
        if (reservedTasks > 0)
        {
            EndPart(Current!, End);
        }

        for (var place = queue.CpuPlace; reservedTasks > 0; place++)
        {
            if (queue[place] is { ReservedBits: > 0 } task)
            {
                parts.Backlogs.FreeBits[index] += task.ReservedBits;
                (task.FreeBits, task.ReservedBits, reservedTasks) = (task.BitsAtDevice, 0, reservedTasks - 1);
            }
        }

        parts.Accounts.Stop(flow, index, device.StopsWhenDone ? partStart : Seconds, End);
        if (!device.StopsWhenDone && partStart < Seconds)
        {
            journal.Wasted(watts * (Seconds - partStart));
            journal.Computed(index, TimeAt(partStart), End, bits: 0, watts * (Seconds - partStart));
        }
    }

    protected override void TakeNext()
    {
        for (partStart = Since; reservedTasks > 0; queue.CpuPlace++)
        {
            if (queue[queue.CpuPlace] is { ReservedBits: > 0 } task)
            {
                Current = task;
                Begin(task.ReservedBits, task.CrumbBits);
                return;
            }
        }
    }

    protected override void Worked(double amount, double from, double to) =>
        (Current!.ReservedBits, reservedBits, partBits) = (Current.ReservedBits - amount, reservedBits - amount, partBits + amount);

    protected override void Finished(double now)
    {
        reservedTasks--;
        EndPart(Current!, now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PaidSeconds() => device.StopsWhenDone ? double.MinNative(Since + reservedBits / Rate, Seconds) : Seconds;

    private void EndPart(WorkTask task, double now)
    {
        if (partBits > 0)
        {
            task.IsBegunLocally = true;
            journal.Computed(index, TimeAt(partStart), now, partBits, watts * (Since - partStart));
            parts.Tasks.NoteResult(task, partBits, Clock.InSlots(now));
        }

        (partStart, partBits) = (Since, 0);
    }
}
