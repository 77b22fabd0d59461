using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim;

/// <summary>
/// What is to happen in one slot. The kernel checks it against every constraint, to a relative tolerance of 1e-7,
/// and carries it out as given: energy is spent whether or not there are bits to work on, unless a device stops when it is done.
/// </summary>
public sealed class Decision : IFieldOwner
{
    private readonly int deviceCount;
    private readonly List<WptWindow> wptWindows = [];
    private readonly List<UploadWindow> uploads = [];
    private readonly List<int> drops = [];
    private KeptFields? kept;

    internal Decision(int deviceCount)
    {
        this.deviceCount = deviceCount;
        Frequencies = Padded(deviceCount);
    }

    /// <summary>Each device's CPU frequency (f), held for the whole compute time.</summary>
    public Span<double> CpuHertz => Frequencies.AsSpan(0, deviceCount);

    KeptFields IFieldOwner.Kept => kept ??= new();

    internal double[] Frequencies { get; }

    internal ReadOnlySpan<WptWindow> WptWindows => CollectionsMarshal.AsSpan(wptWindows);

    internal Span<UploadWindow> Uploads => CollectionsMarshal.AsSpan(uploads);

    internal ReadOnlySpan<int> Drops => CollectionsMarshal.AsSpan(drops);

    /// <summary>
    /// Lets an access point broadcast energy, first on its band. At most <see cref="Network.WptSources"/> may; 0 seconds is no window.
    /// </summary>
    public void TransferPower(int accessPoint, double watts, double seconds)
    {
        if (seconds != 0)
        {
            wptWindows.Add(new WptWindow(accessPoint, watts, seconds));
        }
    }

    /// <summary>
    /// Lets a device upload: after those already added for that access point, or under FDMA and NOMA beside them.
    /// At most once per device; 0 seconds is no window.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Upload(int device, int accessPoint, double watts, double seconds)
    {
        if (seconds != 0)
        {
            uploads.Add(new UploadWindow(device, accessPoint, watts, seconds));
        }
    }

    /// <summary>An upload under FDMA, on a share of the band. Those without a share divide equally what the others leave.</summary>
    public void Upload(int device, int accessPoint, double watts, double seconds, double share)
    {
        if (seconds != 0)
        {
            uploads.Add(new UploadWindow(device, accessPoint, watts, seconds) { Share = share, HasShare = true });
        }
    }

    /// <summary>Drops the oldest task that the scheduler sees at a device, unless it ends before the decision takes effect. Each call drops one more.</summary>
    public void Drop(int device) => drops.Add(device);

    internal void CopyFrom(Decision other)
    {
        Clear();
        other.Frequencies.CopyTo(Frequencies, 0);
        wptWindows.AddRange(other.wptWindows);
        uploads.AddRange(other.uploads);
        drops.AddRange(other.drops);
        kept = other.kept?.Copy();
    }

    internal void Clear()
    {
        kept?.Clear();
        drops.Clear();
        Array.Clear(Frequencies);
        wptWindows.Clear();
        uploads.Clear();
    }
}

internal readonly record struct WptWindow(int AccessPoint, double Watts, double Seconds);

internal record struct UploadWindow(int Device, int AccessPoint, double Watts, double Seconds)
{
    /// <summary>From the slot's start, once the check has laid the windows out.</summary>
    public double StartSeconds { get; set; }

    public double Share { get; init; } = 1;

    /// <summary>Whether the scheduler chose the share.</summary>
    public bool HasShare { get; init; }
}
