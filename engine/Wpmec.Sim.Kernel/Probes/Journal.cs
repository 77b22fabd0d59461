using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Where the parts of a run say what has happened, with times in seconds from the slot's start. It sums that into the slot's report and
/// hands it to the event log. Nothing that is said here comes back into the physics.
/// </summary>
internal sealed class Journal(SlotReport report, EventClock clock, EventLog? eventLog)
{
    public const int DropPlaces = (int)DropPlace.Scheduler + 1;

    private readonly double slotSeconds = report.Network.Timing.SlotSeconds;

    /// <summary>The event log if it covers this slot, else null.</summary>
    public EventLog? Events { get; private set; }

    /// <summary>Queues of bits add to it directly, since they finish several batches for each device in each slot.</summary>
    public DelayHistogram Delays { get; } = report.Delays;

    public void BeginSlot(long slot)
    {
        (report.Slot, report.Totals) = (slot, new SlotTotals { WptAccessPoint = -1 });
        Events = eventLog is not null && eventLog.BeginSlot(slot) ? eventLog : null;
        report.LocalBits.AsSpan().Clear();
        report.OffloadedBits.AsSpan().Clear();
        report.DroppedBits.AsSpan().Clear();
        report.ReceivedBits.AsSpan().Clear();
        if (slot == report.Setup.WarmupSlots)
        {
            Delays.Clear();
            report.TaskDelays?.Clear();
            report.DeviceTaskDelays.AsSpan().Clear();
            Array.Clear(report.DroppedAt);
            Array.Clear(report.DeliveredBits);
        }
    }

    public void Charged(int accessPoint, double start, double end, double joules)
    {
        report.Totals.WptJoules += joules;
        Events?.Add(new PhaseRecord(Phase.Wpt, start, end) { AccessPoint = accessPoint, Joules = joules });
    }

    /// <param name="accessPoint">Its source.</param>
    /// <param name="sources">How many are sending now.</param>
    public void ChargingBegan(int accessPoint, int sources)
    {
        ref var totals = ref report.Totals;
        (totals.WptAccessPoint, totals.WptSources) = (
            totals.WptSources == 0 ? accessPoint : totals.WptAccessPoint,
            Math.Max(totals.WptSources, sources)
        );
    }

    /// <summary>The channel's controls have cost some energy.</summary>
    public void Steered(double start, double end, double joules)
    {
        report.Totals.ChannelJoules += joules;
        (joules > 0 ? Events : null)?.Add(new PhaseRecord(Phase.Control, start, end) { Joules = joules });
    }

    public void HarvestedAmbient(int device, double joules)
    {
        report.Totals.AmbientJoules += joules;
        Events?.Add(new PhaseRecord(Phase.Ambient, 0, slotSeconds) { Device = device, Joules = joules });
    }

    public void Idled(int device, double paidJoules, double unpaidJoules)
    {
        report.Totals.IdleJoules += paidJoules;
        report.Totals.UnpaidIdleJoules += unpaidJoules;
        (paidJoules > 0 ? Events : null)?.Add(new PhaseRecord(Phase.Idle, 0, slotSeconds) { Device = device, Joules = paidJoules });
    }

    public void LostHarvest(int device, double start, double end, double joules) =>
        (joules > 0 ? Events : null)?.Add(new PhaseRecord(Phase.LostHarvest, start, end) { Device = device, Joules = joules });

    public void WasOff(int device, double start, double end)
    {
        report.Totals.OffSeconds += end - start;
        Events?.Add(new PhaseRecord(Phase.Off, start, end) { Device = device });
    }

    public void WentOff(double now) => report.FirstOffSeconds ??= clock.Slot * slotSeconds + now;

    /// <summary>A packet at a fixed rate has ended. The bits of a lost one were not sent after all.</summary>
    public void PacketEnded(int accessPoint, int device, double start, double end, double bits, bool isLost)
    {
        ref var totals = ref report.Totals;
        totals.Packets++;
        if (isLost)
        {
            (totals.LostPackets, totals.LostBits) = (totals.LostPackets + 1, totals.LostBits + bits);
            report.OffloadedBits[device] = report.OffloadedBits[device] - bits is var left && left > 1e-12 * bits ? left : 0;
            report.InFlightBits[device] = Math.Max(0, report.InFlightBits[device] - bits);
            Events?.Add(new PhaseRecord(Phase.LostPacket, start, end, accessPoint, device, bits));
        }
    }

    public void Reflected(double bits) => report.Totals.ReflectedBits += bits;

    public void Overflowed(double joules) => report.Totals.OverflowJoules += joules;

    /// <summary>A CPU or a radio spent energy that moved no bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Wasted(double joules) => report.Totals.IdleJoules += joules;

    public void Arrived(double bits) => report.Totals.ArrivedBits += bits;

    /// <summary>What a saturated device has taken in the slot counts as having arrived.</summary>
    public void TookFromSaturated(int device) =>
        report.Totals.SaturatedBits += report.ArrivedBits[device] = report.LocalBits[device] + report.OffloadedBits[device];

    public void Computed(double[] bits)
    {
        var local = report.LocalBits;
        for (var i = 0; i < bits.Length; i += Width)
        {
            Store(local, i, Load(local, i) + Load(bits, i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Computed(int device, double bits) => report.LocalBits[device] += bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sent(int device, double bits)
    {
        report.OffloadedBits[device] += bits;
        report.InFlightBits[device] += bits;
        report.Totals.OffloadedBits += bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Uploaded(int accessPoint, int device, double start, double end, double bits, double joules, double share) =>
        Events?.Add(new PhaseRecord(Phase.Upload, start, end, accessPoint, device, bits, joules) { Share = share });

    /// <summary>Bits have joined one of the queues of <see cref="SlotReport.HeldBits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Received(int queue, double bits)
    {
        report.ReceivedBits[queue] += bits;
        report.HeldBits[queue] += bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Served(bool isCloud, double joules) => (isCloud ? ref report.Totals.CloudJoules : ref report.Totals.EdgeJoules) += joules;

    public void Forwarded(double joules) => report.Totals.BackhaulJoules += joules;

    /// <summary>The result of a job that went over a backhaul has reached its access point.</summary>
    public void CameBack(bool isFromCloud, double bits)
    {
        report.Totals.ForwardedBits += bits;
        report.Totals.CloudBits += isFromCloud ? bits : 0;
    }

    public void Downloaded(int accessPoint, int device, double start, double end, double bits, double joules)
    {
        report.Totals.DownloadJoules += joules;
        Events?.Add(new PhaseRecord(Phase.Download, start, end, accessPoint, device, bits, joules));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Delivered(int accessPoint, int device, double now, double bits)
    {
        Released(accessPoint, bits);
        report.InFlightBits[device] = double.MaxNative(report.InFlightBits[device] - bits, 0);
        report.DeliveredBits[device] += bits;
        report.Totals.DeliveredBits += bits;
        Events?.Add(new PhaseRecord(Phase.Result, now, now, accessPoint, device, bits));
    }

    /// <summary>Bits have left one of those queues.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Released(int queue, double bits) => report.HeldBits[queue] = double.MaxNative(report.HeldBits[queue] - bits, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TaskArrived(int device, long id, double now, double bits)
    {
        report.Totals.ArrivedTasks++;
        Events?.Add(new PhaseRecord(Phase.Arrival, now, now, null, device, bits) { Task = id });
    }

    /// <summary>The times are in slots since the start of the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TaskDone(int device, long id, double arrivalSlot, double finishSlot, double bits)
    {
        report.Totals.CompletedTasks++;
        report.TaskDelays!.Add(finishSlot - arrivalSlot, 1);
        if (report.DeviceTaskDelays is { } sums)
        {
            sums[device] = (sums[device].Tasks + 1, sums[device].Slots + (finishSlot - arrivalSlot));
        }

        Events?.Add(Ending(Phase.Done, device, arrivalSlot, finishSlot, bits) with { Task = id });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TaskDropped(int device, long id, double arrivalSlot, double now, double bitsAtDevice, double bitsAway, DropPlace place)
    {
        var bits = bitsAtDevice + bitsAway;
        report.InFlightBits[device] = double.MaxNative(report.InFlightBits[device] - bitsAway, 0);
        report.DroppedBits[device] += bits;
        report.DroppedAt[(int)place]++;
        report.Totals.DroppedAtDeviceBits += bitsAtDevice;
        report.Totals.DroppedBits += bits;
        report.Totals.DroppedTasks++;
        Events?.Add(Ending(Phase.Drop, device, arrivalSlot, clock.InSlots(now), bits) with { Place = place, Task = id });
    }

    /// <summary>Sums the devices' columns, once the report has the closing state.</summary>
    public void EndSlot()
    {
        ref var totals = ref report.Totals;
        (totals.LocalBits, totals.BacklogBits) = (Total(report.LocalBits), Total(report.Closing.Backlog));
        (totals.HarvestedJoules, totals.SpentJoules) = (Total(report.HarvestedJoules), Total(report.SpentJoules));
        totals.OffloadedBits = totals.LostPackets > 0 ? Total(report.OffloadedBits) : totals.OffloadedBits;
        totals.BatteryJoules = Total(report.Closing.Battery);
        Events?.EndSlot();
    }

    private PhaseRecord Ending(Phase phase, int device, double arrivalSlot, double endSlot, double bits)
    {
        var seconds = (endSlot - clock.Slot) * slotSeconds;
        return new PhaseRecord(phase, seconds, seconds, null, device, bits) { AgeSeconds = (endSlot - arrivalSlot) * slotSeconds };
    }
}
