namespace Wpmec.Sim.Kernel;

/// <summary>A device's CPU in one window. It has the first claim on the bits, so a radio that is sending makes way whenever that claim changes.</summary>
internal abstract class Cpu(Uplink uplink, int index) : Stage(uplink.Parts.Clock, Moment.TaskPartComputed)
{
    protected DeviceParts Parts { get; } = uplink.Parts;

    protected int Index { get; } = index;

    protected Device Device { get; } = uplink.Parts.Network.Devices[index];

    protected Flow Flow { get; } = uplink.Parts.CpuFlow;

    protected double Watts { get; private set; }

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
        OpenWindow(start, seconds, end);
        (Rate, Watts) = (hertz / Device.CyclesPerBit, LanePhysics.CpuJoules(Splat(Device.CpuEnergyCoefficient), Splat(hertz), 1)[0]);
        Reserve(hertz);
        Resume(start);
    }

    /// <summary>Ends the window now, which may be early. What it has not computed is free again.</summary>
    public void Cut(double now)
    {
        if (IsOpen)
        {
            Clock.Cancel(WindowEnds);
            if (now < End)
            {
                Shorten(now);
            }

            CloseWindow();
            var radio = BitsLeft(now) > 0 ? MakeWay(now) : null;
            Release();
            radio?.Retake(now);
        }
    }

    public void EndSlot()
    {
        if (IsOpen)
        {
            CloseWindow();
            Release();
        }
    }

    /// <summary>Claims the bits that the window can finish, and starts to draw power.</summary>
    protected abstract void Reserve(double hertz);

    /// <summary>Books the window that has closed, and frees what is left of its bits.</summary>
    protected abstract void Release();

    private Radio? MakeWay(double now) => uplink.Radios[Index] is { IsOpen: true } radio ? radio.Pause(now) : null;
}
