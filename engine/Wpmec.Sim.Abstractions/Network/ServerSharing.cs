namespace Wpmec.Sim;

/// <summary>How a server divides its cores among its jobs. A job never has more than one core.</summary>
public enum ServerSharing
{
    /// <summary>The oldest jobs have a core each.</summary>
    Fifo = 0,

    /// <summary>All jobs share the cores equally.</summary>
    Tasks = 1,

    /// <summary>The oldest job of each device does.</summary>
    Devices = 2,

    /// <summary>Each task runs at the speed that <see cref="Decision.Serve"/> last gave it, which is 0 at first.</summary>
    Scheduler = 3,
}

/// <summary>What the server of an access point and the cloud have in common.</summary>
internal interface IServer
{
    double CpuHertz { get; }

    double Cores { get; }

    ServerSharing Sharing { get; }

    double JoulesPerCycle { get; }

    double CpuEnergyCoefficient { get; }
}
