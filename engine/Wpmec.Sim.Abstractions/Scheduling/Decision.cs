using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim;

/// <summary>
/// What is to happen in the rest of a slot. The kernel checks it against every constraint, to a relative tolerance of 1e-7,
/// and carries it out as given: energy is spent whether or not there are bits to work on, unless a device stops when it is done.
/// </summary>
public sealed class Decision : IFieldOwner
{
    private readonly int deviceCount;
    private readonly List<WptWindow> wptWindows = [];
    private readonly List<UploadWindow> uploads = [];
    private readonly List<ComputeWindow> computes = [];
    private readonly List<DownloadWindow> downloads = [];
    private readonly List<int> drops = [];
    private readonly List<int> samples = [];
    private readonly List<(long Task, int? AccessPoint, int? Server)> placements = [];
    private readonly List<long> droppedTasks = [];
    private readonly List<(long Task, double Hertz)> speeds = [];
    private readonly List<(string Name, int Length)> published = [];
    private readonly List<double> publishedValues = [];
    private KeptFields? kept;
    private DecidedControls? controls;

    internal Decision(int deviceCount)
    {
        this.deviceCount = deviceCount;
        Frequencies = Padded(deviceCount);
    }

    /// <summary>Each device's CPU frequency (f), held from when the decision takes effect to the end of the slot.</summary>
    public Span<double> CpuHertz => Frequencies.AsSpan(0, deviceCount);

    /// <summary>The WPT windows. On one access point, either all windows have a start or none has.</summary>
    public IList<WptWindow> WptWindows => wptWindows;

    /// <summary>The upload windows, in the order of their turns and of decoding.</summary>
    public IList<UploadWindow> UploadWindows => uploads;

    /// <summary>The CPU windows, for the devices that have no <see cref="CpuHertz"/>.</summary>
    public IList<ComputeWindow> ComputeWindows => computes;

    /// <summary>The download windows.</summary>
    public IList<DownloadWindow> DownloadWindows => downloads;

    /// <summary>The events on which the scheduler is to be called again within the slot. The request holds until its next decision.</summary>
    public WakeCauses WakeOn { get; set; }

    /// <summary>A time, from the slot's start, at which the scheduler is to be called again.</summary>
    public double? WakeAtSeconds { get; set; }

    KeptFields IFieldOwner.Kept => kept ??= new();

    internal double[] Frequencies { get; }

    internal ReadOnlySpan<WptWindow> Wpt => CollectionsMarshal.AsSpan(wptWindows);

    internal ReadOnlySpan<UploadWindow> Uploads => CollectionsMarshal.AsSpan(uploads);

    internal ReadOnlySpan<ComputeWindow> Computes => CollectionsMarshal.AsSpan(computes);

    internal ReadOnlySpan<DownloadWindow> Downloads => CollectionsMarshal.AsSpan(downloads);

    internal ReadOnlySpan<int> Drops => CollectionsMarshal.AsSpan(drops);

    internal ReadOnlySpan<(long Task, int? AccessPoint, int? Server)> Placements => CollectionsMarshal.AsSpan(placements);

    internal ReadOnlySpan<long> DroppedTasks => CollectionsMarshal.AsSpan(droppedTasks);

    internal ReadOnlySpan<(long Task, double Hertz)> Speeds => CollectionsMarshal.AsSpan(speeds);

    /// <summary>Whether it names any task.</summary>
    internal bool HasTaskOrders => (drops.Count | placements.Count | droppedTasks.Count | speeds.Count) != 0;

    /// <summary>Null until a control is set or read.</summary>
    internal DecidedControls? ControlsIfAny => controls;

    internal DecidedControls Controls => controls ??= new();

    /// <summary>The weights of beams that have come as rows, until the check puts them into their windows.</summary>
    internal List<BeamWeight> LooseWeights { get; } = [];

    internal ReadOnlySpan<int> Samples => CollectionsMarshal.AsSpan(samples);

    internal ReadOnlySpan<(string Name, int Length)> Published => CollectionsMarshal.AsSpan(published);

    /// <summary>The values of all that is published, one after another.</summary>
    internal ReadOnlySpan<double> PublishedValues => CollectionsMarshal.AsSpan(publishedValues);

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
            uploads.Add(new UploadWindow(device, accessPoint, watts, seconds) { Share = share });
        }
    }

    /// <summary>Drops the oldest task that the scheduler sees at a device, unless it ends before the decision takes effect. Each call drops one more.</summary>
    public void Drop(int device) => drops.Add(device);

    /// <summary>Drops any open task, wherever it is, unless it ends before the decision takes effect.</summary>
    public void DropTask(long id) => droppedTasks.Add(id);

    /// <summary>
    /// Binds a task to its device's CPU, or to an access point and a server. A CPU or an upload takes its placed tasks in the order of
    /// placing, and then the unplaced ones by age. Placing a task again moves it to the back; once it is begun, it must keep its place.
    /// </summary>
    /// <param name="id">The task.</param>
    /// <param name="accessPoint">Where it is to be uploaded; null for the CPU.</param>
    /// <param name="server">The access point whose server runs it, or <see cref="Cloud.Server"/>. By default, the one that receives it.</param>
    public void Place(long id, int? accessPoint = null, int? server = null) => placements.Add((id, accessPoint, server));

    /// <summary>Sets a task's speed at a server with <see cref="ServerSharing.Scheduler"/>. It holds until it is set again, and may be set ahead.</summary>
    public void Serve(long id, double hertz) => speeds.Add((id, hertz));

    /// <summary>Sets a control that the channel has declared, such as <c>velocity</c>. Its first index varies fastest.</summary>
    public void SetControl(string name, params ReadOnlySpan<double> values) => Controls.Set(name, values);

    /// <summary>Makes a device with the arrivals <c>on-demand</c> take a fresh sample. It arrives as a task when the decision takes effect.</summary>
    public void Sample(int device) => samples.Add(device);

    /// <summary>Publishes a value of the scheduler's own for this slot. Its mean becomes a metric of that name, and recordings show it.</summary>
    /// <param name="name">Letters, digits and underscores, starting with a letter.</param>
    /// <param name="values">One number, or one per device, or one per access point. NaN stands for no value.</param>
    public void Publish(string name, params ReadOnlySpan<double> values)
    {
        published.Add((name, values.Length));
        publishedValues.AddRange(values);
    }

    /// <summary>Makes this a copy of another, such as <see cref="Slot.Plan"/>, to be edited or returned as it is.</summary>
    public void CopyFrom(Decision other)
    {
        if (other == this)
        {
            return;
        }

        Clear();
        other.Frequencies.CopyTo(Frequencies, 0);
        wptWindows.AddRange(other.wptWindows);
        uploads.AddRange(other.uploads);
        computes.AddRange(other.computes);
        downloads.AddRange(other.downloads);
        drops.AddRange(other.drops);
        samples.AddRange(other.samples);
        placements.AddRange(other.placements);
        droppedTasks.AddRange(other.droppedTasks);
        speeds.AddRange(other.speeds);
        published.AddRange(other.published);
        publishedValues.AddRange(other.publishedValues);
        LooseWeights.AddRange(other.LooseWeights);
        (kept, controls) = (other.kept?.Copy(), other.controls?.Copy());
        (WakeOn, WakeAtSeconds) = (other.WakeOn, other.WakeAtSeconds);
    }

    internal void Clear()
    {
        kept?.Clear();
        controls = null;
        LooseWeights.Clear();
        drops.Clear();
        samples.Clear();
        placements.Clear();
        droppedTasks.Clear();
        speeds.Clear();
        published.Clear();
        publishedValues.Clear();
        Array.Clear(Frequencies);
        wptWindows.Clear();
        uploads.Clear();
        computes.Clear();
        downloads.Clear();
        (WakeOn, WakeAtSeconds) = (WakeCauses.None, null);
    }
}
