using System.Collections;

namespace Wpmec.Sim.Kernel;

/// <summary>What a scheduler sees of a device's tasks at some instant. As a list, it has those with bits at the device.</summary>
internal sealed class TaskView(DeviceParts parts, TaskQueue queue, TaskCpu cpu, TaskRadio radio) : IReadOnlyList<WaitingTask>
{
    private readonly double slotSeconds = parts.Network.Timing.SlotSeconds;
    private long slot;
    private double now;

    public int Count => queue.Count;

    public WaitingTask this[int place] =>
        (uint)place < (uint)Count
            ? Describe(queue[place])
            : throw new ArgumentOutOfRangeException(nameof(place), $"The device has {Count} waiting tasks.");

    public void MoveTo(long shownSlot, double seconds) => (slot, now) = (shownSlot, seconds);

    public IEnumerator<WaitingTask> GetEnumerator() => Enumerable.Range(0, Count).Select(place => this[place]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Whether all that has been done of a task agrees with a place.</summary>
    public bool MayBePlaced(WorkTask task, int place, int server)
    {
        // A lost packet takes back where the task was last sent, but not where it is placed.
        var sentTo = SentTo(task) is { } last ? (task.PlacedWith >= 0 ? task.PlacedWith : last) : (int?)null;
        return place == WorkTask.OwnCpu
            ? sentTo is null
            : !IsBegunLocally(task) && (sentTo is null || (sentTo == place && task.ServerBehind(place) == server));
    }

    public WaitingTask Describe(WorkTask task)
    {
        var (computed, sent) = (cpu.Current == task ? cpu.BitsDoneBy(now) : 0, radio.Current == task ? radio.DoneBy(now) : 0);
        var (isBegunLocally, sentTo) = (IsBegunLocally(task), SentTo(task));

        // A task that has left is where its last unfinished part is, which need not be the part that was sent last.
        var last = task.BitsAtDevice == 0 ? task.FirstJob : null;
        var accessPoint = last?.AccessPoint ?? (task.PlacedWith >= 0 ? task.PlacedWith : sentTo);
        var cycles = (task.BitsAtDevice + task.SentBits - computed) * task.CyclesPerBit;
        for (var job = task.FirstJob; job is not null; job = job.NextOfTask)
        {
            cycles += job.Station!.CyclesLeft(job, now);
        }

        return new()
        {
            Bits = task.BitsAtDevice - computed - sent,
            AgeSeconds = Math.Max(0, (slot - task.Slot) * slotSeconds + (now - task.Seconds)),
            IsBegunLocally = isBegunLocally,
            AccessPoint = accessPoint,
            Id = task.Id,
            Device = task.Device,
            SizeBits = task.Bits,
            Cycles = cycles,
            CyclesPerBit = task.CyclesPerBit,
            DeadlineSeconds = task.DeadlineSeconds,
            Place =
                last is not null ? (TaskPlace)last.Station!.Place
                : task.PlacedWith == WorkTask.Unplaced ? TaskPlace.Device
                : task.PlacedWith == WorkTask.OwnCpu ? TaskPlace.Cpu
                : TaskPlace.Radio,
            Server = last?.Server ?? task.ServerBehind(accessPoint),
            IsBegun = isBegunLocally || sentTo is not null,
        };
    }

    private bool IsBegunLocally(WorkTask task) => task.IsBegunLocally || (cpu.Current == task && cpu.HasBegun(now));

    private int? SentTo(WorkTask task) =>
        radio.Current == task && radio.HasBegun(now) ? radio.Window.AccessPoint
        : task.AccessPoint < 0 ? null
        : task.AccessPoint;
}
