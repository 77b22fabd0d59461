namespace Wpmec.Sim;

/// <summary>An access point broadcasts energy.</summary>
/// <param name="AccessPoint">The source.</param>
/// <param name="Watts">Its transmit power.</param>
/// <param name="Seconds">The window's length; 0 is no window.</param>
public readonly record struct WptWindow(int AccessPoint, double Watts, double Seconds)
{
    /// <summary>When it opens, from the slot's start. By default it comes first on its access point.</summary>
    public double? StartSeconds { get; init; }

    /// <summary>
    /// Up to M beams, one after another, each with a weight for every antenna. Their squared lengths sum to 1, and a device receives
    /// P·Σ|hᵀw|². By default it has its access point's own beam, whose gains are <see cref="Slot.Downlink"/>.
    /// </summary>
    public ReadOnlyMemory<System.Numerics.Complex>? Beams { get; init; }
}

/// <summary>A device sends work to an access point.</summary>
/// <param name="Device">The sender.</param>
/// <param name="AccessPoint">The receiver.</param>
/// <param name="Watts">The transmit power.</param>
/// <param name="Seconds">The window's length; 0 is no window.</param>
public readonly record struct UploadWindow(int Device, int AccessPoint, double Watts, double Seconds)
{
    /// <summary>When it opens, from the slot's start. By default it takes its turn after the WPT.</summary>
    public double? StartSeconds { get; init; }

    /// <summary>Its share of the band under FDMA. By default, it divides equally what the others leave.</summary>
    public double? Share { get; init; }

    /// <summary>A rate that it keeps whatever the channel does, at the risk of losing packets. By default the rate follows the channel.</summary>
    public double? BitsPerSecond { get; init; }

    /// <summary>For backscatter, in place of a power: the share of the WPT power that reaches the device with which it sends.</summary>
    public double? Reflect { get; init; }
}

/// <summary>A device's CPU runs. It reserves its bits when the window opens.</summary>
/// <param name="Device">The device.</param>
/// <param name="Hertz">The frequency.</param>
/// <param name="Seconds">The window's length; 0 is no window.</param>
public readonly record struct ComputeWindow(int Device, double Hertz, double Seconds)
{
    /// <summary>When it opens, from the slot's start. By default it opens with the decision, or after the device's previous one.</summary>
    public double? StartSeconds { get; init; }
}

/// <summary>An access point sends a device its finished results. It needs <see cref="Timing.SchedulesDownloads"/>.</summary>
/// <param name="Device">The receiver.</param>
/// <param name="AccessPoint">The sender.</param>
/// <param name="Watts">The transmit power, up to <see cref="Sim.AccessPoint.DownloadWatts"/>.</param>
/// <param name="Seconds">The window's length; 0 is no window.</param>
public readonly record struct DownloadWindow(int Device, int AccessPoint, double Watts, double Seconds)
{
    /// <summary>When it opens, from the slot's start. By default it takes its turn after the uploads.</summary>
    public double? StartSeconds { get; init; }

    /// <summary>The share of the received power that goes to the harvester. By default it is <see cref="Sim.Device.PowerSplit"/>.</summary>
    public double? Split { get; init; }
}
