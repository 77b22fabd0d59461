namespace Wpmec.Sim.Kernel;

/// <summary>In the order in which windows open at one instant, so that a CPU has the first claim on the bits.</summary>
internal enum Activity
{
    Compute,
    Wpt,
    Upload,
    Download,
}

/// <summary>Where a window's beams lie among those of the slot. By default it has none.</summary>
internal readonly record struct BeamPlace(int Start, int Length);

/// <summary>A window of a checked decision, with its place in time.</summary>
internal struct Window
{
    public Activity Activity;

    /// <summary>−1 for WPT.</summary>
    public int Device;

    /// <summary>−1 for a CPU.</summary>
    public int AccessPoint;

    /// <summary>Its place in the decision. Uploads are decoded in that order, and so reach their server if they end together.</summary>
    public int Rank;

    /// <summary>The power, or a CPU's frequency.</summary>
    public double Level;

    /// <summary>An upload's share of the band.</summary>
    public double Share;

    /// <summary>An upload's capacity, where nothing can change it.</summary>
    public double BitsPerSecond;

    /// <summary>The rate that an upload keeps whatever the channel does, or NaN.</summary>
    public double FixedBitsPerSecond;

    /// <summary>The share of the power at the device that backscatter reflects, or that a download gives to the harvester.</summary>
    public double Split;
    public BeamPlace Beams;
    public double Start;
    public double Seconds;

    /// <summary>On the clock. One that overruns within the tolerance still ends when it should.</summary>
    public double End;

    /// <summary>Whether the scheduler chose the start.</summary>
    public bool IsPlaced;

    /// <summary>Whether the scheduler chose the share.</summary>
    public bool HasShare;

    /// <summary>Whether it stands for a device's <see cref="Decision.CpuHertz"/>.</summary>
    public bool IsShorthand;
    public bool IsBackscatter;
    public bool IsOpened;

    /// <summary>Whether it is running and the next plan has it too, so that it is not interrupted.</summary>
    public bool GoesOn;

    public readonly string Name =>
        Activity switch
        {
            Activity.Compute => $"the CPU window of device {Device}",
            Activity.Wpt => $"the WPT of AP {AccessPoint}",
            Activity.Upload => $"the upload of device {Device} to AP {AccessPoint}",
            _ => $"the download from AP {AccessPoint} to device {Device}",
        };

    /// <summary>Whether both join the same two ends in the same way, so that nothing need switch between them.</summary>
    public readonly bool HasLinkOf(in Window other) => (Activity, Device, AccessPoint) == (other.Activity, other.Device, other.AccessPoint);

    /// <summary>Whether it is an upload that may overlap no WPT at all.</summary>
    public readonly bool AvoidsAllWpt(Network network) =>
        !network.Swipt && Activity == Activity.Upload && !IsBackscatter && !network.DeviceArray[Device].Swipt;

    /// <summary>Whether it may not overlap the WPT of its own access point.</summary>
    public readonly bool AvoidsOwnWpt(Network network) =>
        Activity != Activity.Upload || !(IsBackscatter || network.AccessPointArray[AccessPoint].IsFullDuplex);

    public override readonly string ToString() => FormattableString.Invariant($"{Name} from {Start:G9} s to {Start + Seconds:G9} s");
}
