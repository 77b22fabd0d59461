namespace Wpmec.Sim;

/// <summary>A server without a radio, which the access points reach over their backhauls.</summary>
public sealed class Cloud : IServer
{
    /// <summary>Stands for the cloud wherever a server is named by its index.</summary>
    public const int Server = -2;

    internal Cloud() { }

    /// <inheritdoc cref="AccessPoint.CpuHertz"/>
    public double CpuHertz { get; internal init; }

    /// <inheritdoc cref="AccessPoint.Cores"/>
    public double Cores { get; internal init; }

    /// <inheritdoc cref="AccessPoint.Sharing"/>
    public ServerSharing Sharing { get; internal init; }

    /// <inheritdoc cref="AccessPoint.JoulesPerCycle"/>
    public double JoulesPerCycle { get; internal init; }

    /// <inheritdoc cref="AccessPoint.CpuEnergyCoefficient"/>
    public double CpuEnergyCoefficient { get; internal init; }
}
