using System.Runtime.InteropServices;

namespace Wpmec.Sim;

/// <summary>
/// What is to happen in one slot. The kernel checks it against every constraint, to a relative tolerance of 1e-7,
/// and carries it out as given: energy is spent whether or not there are bits to work on.
/// </summary>
public sealed class Decision
{
    private readonly int deviceCount;
    private readonly List<WptWindow> wptWindows = [];
    private readonly List<UploadWindow> uploads = [];

    internal Decision(int deviceCount)
    {
        this.deviceCount = deviceCount;
        Frequencies = Padded(deviceCount);
    }

    /// <summary>Each device's CPU frequency (f), held for the whole compute time.</summary>
    public Span<double> CpuHertz => Frequencies.AsSpan(0, deviceCount);

    internal double[] Frequencies { get; }

    internal ReadOnlySpan<WptWindow> WptWindows => CollectionsMarshal.AsSpan(wptWindows);

    internal ReadOnlySpan<UploadWindow> Uploads => CollectionsMarshal.AsSpan(uploads);

    /// <summary>Lets an access point broadcast energy, first on its band. At most once per slot; 0 seconds is no window.</summary>
    public void TransferPower(int accessPoint, double watts, double seconds)
    {
        if (seconds != 0)
        {
            wptWindows.Add(new WptWindow(accessPoint, watts, seconds));
        }
    }

    /// <summary>
    /// Lets a device upload, after those already added for that access point. At most once per device; 0 seconds is no window.
    /// </summary>
    public void Upload(int device, int accessPoint, double watts, double seconds)
    {
        if (seconds != 0)
        {
            uploads.Add(new UploadWindow(device, accessPoint, watts, seconds));
        }
    }

    internal void Clear()
    {
        Array.Clear(Frequencies);
        wptWindows.Clear();
        uploads.Clear();
    }
}

internal readonly record struct WptWindow(int AccessPoint, double Watts, double Seconds);

internal readonly record struct UploadWindow(int Device, int AccessPoint, double Watts, double Seconds);
