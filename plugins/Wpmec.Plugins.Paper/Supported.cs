namespace Wpmec.Plugins.Paper;

/// <summary>What the paper's rules cannot plan for.</summary>
internal static class Supported
{
    public static Network WithoutCircuitPower(Network network) =>
        network.Devices.Any(device => device.CircuitWatts > 0)
            ? throw new InputException(
                "the paper's upload rule has no circuit_power, so it would overdraw the batteries; set it to 0, or use max-weight, edf or equal-share"
            )
            : network;
}
