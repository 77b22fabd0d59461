namespace Wpmec.Sim;

/// <summary>Gives the work that reaches the devices in <see cref="RunContext.DeviceIndexes"/>. An instance serves one run.</summary>
public interface IArrivals
{
    /// <summary>Each device's long-run mean before scaling, or null if it is unknown. The lower bound on energy needs it.</summary>
    double? MeanBitsPerSlot => null;

    /// <summary>
    /// Writes the bits that arrive at the end of a slot: finite and at least 0, into a span of zeros with a place per device.
    /// Slots come in order. The simulator applies the scenario's <c>scale</c>.
    /// </summary>
    void Draw(long slot, Span<double> bits);
}
