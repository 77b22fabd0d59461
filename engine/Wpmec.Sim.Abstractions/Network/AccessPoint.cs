namespace Wpmec.Sim;

/// <summary>An access point: a power transmitter, a receiver and an edge server.</summary>
public sealed class AccessPoint : IServer
{
    internal AccessPoint() { }

    /// <summary>Where it stands.</summary>
    public Position Position { get; internal init; }

    /// <summary>Its height above the devices.</summary>
    public double HeightMetres { get; internal init; }

    /// <summary>The number of its antennas (M), which stand on a line along x, half a wavelength apart.</summary>
    public int Antennas { get; internal init; } = 1;

    /// <summary>Whether a WPT window without beams is steered at the emptiest batteries. If not, each antenna sends a signal of its own.</summary>
    public bool SteersBeam { get; internal init; }

    /// <summary>The highest power of wireless power transfer (PT,max).</summary>
    public double MaxWptWatts { get; internal init; }

    /// <summary>The noise power on its band (σ²), above 0.</summary>
    public double NoiseWatts { get; internal init; }

    /// <summary>The server's energy per cycle. It is η + κf² for the speed f of a core, but only η where the scheduler sets the speeds.</summary>
    public double JoulesPerCycle { get; internal init; }

    /// <summary>The speed of one core of the server; infinity when unlimited.</summary>
    public double CpuHertz { get; internal init; }

    /// <summary>The number of cores; infinity when unlimited.</summary>
    public double Cores { get; internal init; } = 1;

    /// <summary>How the server divides its cores among its jobs.</summary>
    public ServerSharing Sharing { get; internal init; }

    /// <summary>κ, such that a cycle at the speed f costs κf² on top of η.</summary>
    public double CpuEnergyCoefficient { get; internal init; }

    /// <summary>Its link to the cloud and to the other servers, or null.</summary>
    public Backhaul? Backhaul { get; internal init; }

    /// <summary>An unplaced job that finds at least this much work at the server goes on to the cloud; infinity when unlimited.</summary>
    public double ForwardAboveSeconds { get; internal init; } = double.PositiveInfinity;

    /// <summary>The power with which it sends results.</summary>
    public double DownloadWatts { get; internal init; }

    /// <summary>Whether it may receive during its own WPT.</summary>
    public bool IsFullDuplex { get; internal init; }

    /// <summary>The share of its WPT power that adds to its own noise.</summary>
    public double SelfInterference { get; internal init; }
}
