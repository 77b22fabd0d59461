using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The windows of one decision, with those of one kind side by side in the decision's order.</summary>
internal sealed class Plan
{
    private Window[] windows = new Window[16];
    private int count;
    private int firstUpload;
    private int uploadCount;

    public Span<Window> Windows => windows.AsSpan(0, count);

    public Span<Window> Uploads => windows.AsSpan(firstUpload, uploadCount);

    /// <summary>When it takes effect.</summary>
    public double From { get; private set; }

    /// <summary>
    /// Whether it is a slot's only plan, with packed windows and each CPU running throughout. Then nothing can come between a window's
    /// start and its end, so the CPUs are advanced together and are not listed.
    /// </summary>
    public bool IsPlain { get; set; }

    /// <summary>Whether any window has a start of the scheduler's choice.</summary>
    public bool HasStarts { get; private set; }

    public bool HasBackscatter { get; set; }

    public void Clear(double from) => (From, count, firstUpload, uploadCount, HasStarts, HasBackscatter) = (from, 0, 0, 0, false, false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Window Add(Activity activity, int device, int accessPoint, double level, double seconds, double? start)
    {
        if (count == windows.Length)
        {
            Array.Resize(ref windows, 2 * count);
        }

        if (activity == Activity.Upload && uploadCount++ == 0)
        {
            firstUpload = count;
        }

        ref var window = ref windows[count];
        window = default;
        (window.Activity, window.Device, window.AccessPoint, window.Rank) = (activity, device, accessPoint, count++);
        (window.Level, window.Share, window.Seconds, window.Start, window.IsPlaced) = (level, 1, seconds, start ?? 0, start is not null);
        window.FixedBitsPerSecond = double.NaN;
        HasStarts |= start is not null;
        return ref window;
    }
}
