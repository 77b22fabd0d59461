namespace Wpmec.Plugins.Baselines;

/// <summary>One task's turn on the radio. It ends at infinity if it cannot be made.</summary>
/// <param name="Start">When its turn comes.</param>
/// <param name="Seconds">Its time on the air.</param>
/// <param name="Watts">Its power.</param>
/// <param name="End">When its last bit is in.</param>
internal readonly record struct Sending(double Start, double Seconds, double Watts, double End);

/// <summary>
/// Lays uploads out one after another, and books those of this slot. A device sends one task at a time, and an access point receives one.
/// Under FDMA it receives all at once, because every device has its own equal part of each band.
/// </summary>
internal sealed class Radios(Network network, Charging charging)
{
    // Above a tick of the clock, in slots.
    private const double Rounding = 1e-8;

    // A window ends this much early, which counts as done. Otherwise rounding could begin another task, and so bind it.
    private const double Shortfall = 1e-9;

    private readonly Timing timing = network.Timing;
    private readonly bool takesTurns = network.Access != MultipleAccess.Fdma;
    private readonly double share = network.Access == MultipleAccess.Fdma ? 1.0 / network.Devices.Count : 1;
    private readonly double[] deviceFree = new double[network.Devices.Count];
    private readonly int[] lastWindow = new int[network.Devices.Count];
    private readonly List<(int Device, int AccessPoint, double Watts, double Start, double End, double Last)> windows = [];

    // Each access point's last upload: its end, and the device that may go on from there without a switch.
    private readonly (double End, int Device)[] lastTurn = new (double, int)[network.AccessPoints.Count];
    private readonly (double End, int Device)[] pastTurn = new (double, int)[network.AccessPoints.Count];
    private SlotRest rest;

    /// <summary>Notes what the running plan does until a new one takes effect, and takes its cost from the batteries.</summary>
    public void CarryOver(SlotRest next, bool isWoken, Span<double> joules)
    {
        var slack = Rounding * timing.SlotSeconds;
        rest = next;
        for (var j = 0; j < pastTurn.Length; j++)
        {
            pastTurn[j] = (isWoken ? pastTurn[j].End : double.NegativeInfinity, -1);
        }

        for (var k = 0; isWoken && k < windows.Count; k++)
        {
            var (device, accessPoint, watts, start, end, _) = windows[k];
            var seconds = Math.Min(end, rest.From) - Math.Max(start, rest.Now);
            joules[device] -= (watts + network.Devices[device].CircuitWatts) * Math.Max(0, seconds);
            if (start <= rest.From + slack)
            {
                var goesOn = start < rest.From - slack && end > rest.From + slack;
                pastTurn[accessPoint] = (Math.Min(end, rest.From), goesOn ? device : -1);
            }
        }

        windows.Clear();
        Array.Fill(lastWindow, -1);
    }

    /// <summary>Starts a layout.</summary>
    public void Rewind()
    {
        Array.Fill(deviceFree, rest.From);
        pastTurn.CopyTo(lastTurn, 0);
    }

    public bool HasTime(int device, int accessPoint) => double.IsFinite(ShiftOf(device, accessPoint).End(0, Rounding * timing.SlotSeconds));

    public double NextStart(int device, int accessPoint)
    {
        var (start, (end, sender)) = (Math.Max(deviceFree[device], ShiftOf(device, accessPoint).Open), lastTurn[accessPoint]);
        var goesOn = sender == device && start <= end;
        return takesTurns ? Math.Max(start, end + (goesOn ? 0 : timing.SwitchSeconds)) : start;
    }

    /// <summary>A task's turn, at the highest power at which the supply would pay for all the device's bits on this link.</summary>
    public Sending Next(Slot slot, WaitingTask task, int accessPoint, double allBits, Supply supply)
    {
        var (device, link) = (network.Devices[task.Device], new Link(slot, task.Device, accessPoint));
        var (shift, from) = (ShiftOf(task.Device, accessPoint), rest.From);
        if (!(link.BitsPerSecond(device.MaxUploadWatts, share) > 0 && HasTime(task.Device, accessPoint)))
        {
            return new(double.PositiveInfinity, 0, 0, double.PositiveInfinity);
        }

        var (watts, paidEnd) = supply.Pace(All, link.ThriftiestWatts(share), device.MaxUploadWatts);
        var (start, seconds) = (NextStart(task.Device, accessPoint), task.Bits / link.BitsPerSecond(watts, share));
        var isAmple = watts == device.MaxUploadWatts && paidEnd == All(watts).End;
        return new(start, seconds, watts, Math.Max(shift.End(start, seconds), isAmple ? 0 : paidEnd));

        (double End, double Joules) All(double power)
        {
            var allSeconds = allBits / link.BitsPerSecond(power, share);
            return (shift.End(from, allSeconds), (power + device.CircuitWatts) * allSeconds);
        }
    }

    /// <summary>Keeps the device and the access point busy until the task is sent or dropped.</summary>
    public void Take(WaitingTask task, int accessPoint, Sending sending) =>
        Occupy(
            task.Device,
            accessPoint,
            sending.Start,
            Math.Min(ShiftOf(task.Device, accessPoint).End(sending.Start, sending.Seconds), task.Due(rest.Now))
        );

    /// <summary>Books as much of a turn as lies in this slot and is paid for, and takes its cost from the joules.</summary>
    public void Book(WaitingTask task, int accessPoint, Sending sending, ref double joules)
    {
        var (index, start, drawn) = (task.Device, sending.Start, sending.Watts + network.Devices[task.Device].CircuitWatts);
        var latest = Math.Min(ShiftOf(index, accessPoint).Close, task.Due(rest.Now));
        var seconds = Math.Min(sending.Seconds, Math.Min(latest - start, joules / drawn));
        if (!(seconds > 0 && (seconds == sending.Seconds || seconds > Rounding * timing.SlotSeconds)))
        {
            return;
        }

        joules -= drawn * seconds;
        Occupy(index, accessPoint, start, start + seconds);
        if (
            lastWindow[index] is >= 0 and var last
            && windows[last] is var before
            && (before.AccessPoint, before.End) == (accessPoint, start)
        )
        {
            windows[last] = before with { End = start + seconds, Last = seconds };
        }
        else
        {
            lastWindow[index] = windows.Count;
            windows.Add((index, accessPoint, sending.Watts, start, start + seconds, seconds));
        }
    }

    public void WriteTo(Decision decision)
    {
        foreach (var (device, accessPoint, watts, start, end, last) in windows)
        {
            decision.UploadWindows.Add(
                new UploadWindow(device, accessPoint, watts, Math.Max(0, end - start - Shortfall * last))
                {
                    StartSeconds = start,
                    Share = takesTurns ? null : share,
                }
            );
        }
    }

    private void Occupy(int device, int accessPoint, double start, double end)
    {
        if (end > start && double.IsFinite(end))
        {
            (deviceFree[device], lastTurn[accessPoint]) = (end, (end, device));
        }
    }

    private Shift ShiftOf(int device, int accessPoint) =>
        new(
            timing.DecisionDelaySeconds + charging.FreeFrom(accessPoint, network.Devices[device].Swipt),
            timing.DecisionDelaySeconds + timing.RadioSeconds,
            timing.SlotSeconds
        );
}
