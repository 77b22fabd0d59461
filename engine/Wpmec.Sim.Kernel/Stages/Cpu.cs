using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A device's CPU in one window. It has the first claim on the bits, so a radio that is sending makes way whenever that claim changes.</summary>
internal abstract class Cpu(Uplink uplink, int index) : Stage(uplink.Parts.Clock, Moment.TaskPartComputed)
{
    protected DeviceParts Parts { get; } = uplink.Parts;

    protected int Index { get; } = index;

    protected Device Device { get; } = uplink.Parts.Network.Devices[index];

    protected Flow Flow { get; } = uplink.Parts.CpuFlow;

    protected double Hertz { get; private set; }

    protected double Watts { get; private set; }

    /// <summary>Whether it has a window. The stage is open only for the stretches of it in which the CPU is not held up.</summary>
    protected bool IsBooked { get; private set; }

    protected double WindowEnd { get; private set; }

    /// <summary>Whether its running matters to the rest of the device, so that it cannot catch up late.</summary>
    protected bool IsWatched { get; } =
        uplink.Parts.Network.Devices[index] is not { HarvestsWhileComputing: true, ComputesWhileSending: true, RestartJoules: null };

    private bool IsHeld
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsWatched && (Parts.On[Index] == 0 || (!Device.ComputesWhileSending && uplink.Radios[Index]?.IsOn == true));
    }

    private TimedEvent WindowEnds => field ??= new TimedEvent(Clock, Moment.CpuEnds, Cut);

    /// <summary>The reserved bits that it has still to compute.</summary>
    public abstract double BitsLeft(double now);

    public void Open(in Window window)
    {
        // The window before may overlap this one within the tolerance.
        Cut(window.Start);
        var radio = MakeWay(window.Start);
        Open(window.Level, window.Start, window.Seconds, window.End);
        radio?.Retake(window.Start);
        if (Clock.Tick(window.End) < Clock.Tick(Parts.Network.Timing.SlotSeconds))
        {
            Clock.At(window.End, WindowEnds);
        }
    }

    /// <summary>The short way, for a window that opens before any upload and ends with the slot.</summary>
    public void Open(double hertz, double start, double seconds, double end)
    {
        (IsBooked, WindowEnd, Hertz) = (true, end, hertz);
        (Rate, Watts) = (hertz / Device.CyclesPerBit, LanePhysics.CpuJoules(Splat(Device.CpuEnergyCoefficient), Splat(hertz), 1)[0]);
        Reserve(hertz, seconds);
        if (!IsHeld)
        {
            Run(start, seconds);
        }
    }

    /// <summary>Pauses or goes on, after the radio or the whole device has been switched. It keeps what it has reserved.</summary>
    public void Reconsider(double now)
    {
        if (IsBooked && IsOpen && IsHeld)
        {
            Halt(now);
        }
        else if (IsBooked && !IsOpen && !IsHeld)
        {
            Run(now, Math.Max(0, WindowEnd - now));
        }
    }

    /// <summary>Ends the window now, which may be early. What it has not computed is free again.</summary>
    public void Cut(double now)
    {
        if (IsBooked)
        {
            Clock.Cancel(WindowEnds);
            IsBooked = false;
            Halt(now);
            var radio = BitsLeft(now) > 0 ? MakeWay(now) : null;
            Release(now);
            radio?.Retake(now);
        }
    }

    /// <summary>Frees what it has reserved, so that the tasks can be put in another order. Returns whether <see cref="Reopen"/> must follow.</summary>
    public bool Suspend(double now)
    {
        var wasBooked = IsBooked && now < WindowEnd;
        if (wasBooked)
        {
            IsBooked = false;
            Halt(now);
            Release(now);
        }

        return wasBooked;
    }

    /// <summary>Reserves afresh for the rest of its window.</summary>
    public void Reopen(double now) => Open(Hertz, now, WindowEnd - now, WindowEnd);

    public void EndSlot()
    {
        if (IsBooked)
        {
            IsBooked = false;
            Halt(WindowEnd);
            Release(WindowEnd);
        }
    }

    /// <summary>Claims the bits that the window can finish.</summary>
    protected abstract void Reserve(double hertz, double seconds);

    /// <summary>Starts to draw power for a stretch that has opened.</summary>
    protected abstract void Draw();

    /// <summary>Books a stretch that has closed.</summary>
    protected abstract void BookStretch();

    /// <summary>Frees what is left of the window's bits.</summary>
    protected abstract void Release(double now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void NoteRunning()
    {
        if (IsWatched && !Device.HarvestsWhileComputing)
        {
            Parts.Receivers.Computing(Index, IsOpen && (IsBusy || !Device.StopsWhenDone), TimeAt(Since));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(double start, double seconds)
    {
        OpenWindow(start, seconds, WindowEnd);
        Draw();
        Resume(start);
        NoteRunning();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Halt(double now)
    {
        if (IsOpen)
        {
            if (now < End)
            {
                // An instant that rounding has left must not bind a whole task to the CPU.
                Shorten(now - Start < Clock.InstantSeconds ? Start : now);
            }

            CloseWindow();
            BookStretch();
            NoteRunning();
        }
    }

    private Radio? MakeWay(double now) => uplink.Radios[Index] is { IsOpen: true } radio ? radio.Pause(now) : null;
}
