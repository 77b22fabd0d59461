namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The phases, in the order in which they are packed and opened.</summary>
internal enum WindowKind
{
    Compute,
    Wpt,
    Upload,
    Download,
}

/// <summary>A window of any kind. Its level is in hertz or watts, and a device or access point that takes no part is -1.</summary>
internal sealed record Window(WindowKind Kind, int Device, int AccessPoint, double Level, double Seconds)
{
    public double? Start { get; init; }

    public double? Share { get; init; }

    /// <summary>An upload's fixed rate.</summary>
    public double? Rate { get; init; }

    public double? Reflect { get; init; }

    public double? Split { get; init; }

    /// <summary>Whether it is given in the short way, as a frequency for the rest of the slot.</summary>
    public bool IsCpuHertz { get; init; }

    public double From => Start ?? double.NaN;

    public double To => From + Seconds;

    public bool Covers(double time) => From < time + SlotRun.Instant && time < To - SlotRun.Instant;

    public bool Overlaps(Window other) => Math.Min(To, other.To) - Math.Max(From, other.From) > SlotRun.Instant;

    public Window Between(double from, double to) =>
        this with
        {
            Start = Math.Max(From, from),
            Seconds = Math.Min(To, to) - Math.Max(From, from),
        };

    public bool HasLinkOf(Window other) => (Kind, Device, AccessPoint) == (other.Kind, other.Device, other.AccessPoint);

    /// <summary>Whether a window of a plan that takes effect at that time is the unchanged rest of this one.</summary>
    public bool GoesOnAs(Window next, double time) =>
        HasLinkOf(next)
        && (Level, Share, Rate, Reflect, Split) == (next.Level, next.Share, next.Rate, next.Reflect, next.Split)
        && Math.Abs(next.From - time) < SlotRun.Instant
        && Math.Abs(next.To - To) < SlotRun.Instant;

    /// <summary>What its device draws while it works.</summary>
    public double DeviceWatts(Network network) =>
        Kind switch
        {
            WindowKind.Compute => network.Devices[Device].CpuEnergyCoefficient * Math.Pow(Level, 3),
            WindowKind.Upload when Reflect is not null => network.Devices[Device].BackscatterWatts,
            WindowKind.Upload => Level + network.Devices[Device].CircuitWatts,
            WindowKind.Download => network.Devices[Device].ReceiveWatts,
            _ => 0,
        };

    public void WriteTo(Decision decision)
    {
        switch (Kind)
        {
            case WindowKind.Compute when IsCpuHertz:
                decision.CpuHertz[Device] = Level;
                break;
            case WindowKind.Compute:
                decision.ComputeWindows.Add(new(Device, Level, Seconds) { StartSeconds = Start });
                break;
            case WindowKind.Wpt:
                decision.WptWindows.Add(new(AccessPoint, Level, Seconds) { StartSeconds = Start });
                break;
            case WindowKind.Upload:
                decision.UploadWindows.Add(
                    new(Device, AccessPoint, Level, Seconds)
                    {
                        StartSeconds = Start,
                        Share = Share,
                        BitsPerSecond = Rate,
                        Reflect = Reflect,
                    }
                );
                break;
            default:
                decision.DownloadWindows.Add(new(Device, AccessPoint, Level, Seconds) { StartSeconds = Start, Split = Split });
                break;
        }
    }

    public override string ToString() =>
        $"{Kind}(device {Device}, AP {AccessPoint}, {Level:G4}, from {Start:G6} for {Seconds:G6}, share {Share:G3}, short {IsCpuHertz}, "
        + $"rate {Rate:G6}, reflect {Reflect:G3}, split {Split:G3})";
}
