namespace Wpmec.Plugins.Priced;

/// <summary>A link in the terms of its rate, RatePerNeper · ln(1 + P / FloorWatts).</summary>
internal readonly struct Band
{
    public Band(Network network, Device device, Link link, double batteryJoules)
    {
        RatePerNeper = link.Share * network.BandwidthHertz / (device.Overhead * Ln2);
        FloorWatts = link.Share * network.AccessPoints[link.AccessPoint].NoiseWatts / link.Gain;
        MostWatts = Math.Clamp(batteryJoules / network.Timing.RadioSeconds - device.CircuitWatts, 0, device.MaxUploadWatts);
        ThriftyRate =
            device.CircuitWatts > 0 && link.Gain > 0
                ? RatePerNeper
                    * Math.Min(NepersAtRent(device.CircuitWatts / FloorWatts), Ln(1 + device.MaxUploadWatts / FloorWatts) * (1 - 1e-6))
                : 0;
    }

    public double RatePerNeper { get; }

    public double FloorWatts { get; }

    /// <summary>What the device can keep up through the slot.</summary>
    public double MostWatts { get; }

    /// <summary>With a circuit to feed, the rate that sends the most bits per joule.</summary>
    public double ThriftyRate { get; }
}
