namespace Wpmec.Sim;

/// <summary>Gives the power that the devices in <see cref="RunContext.DeviceIndexes"/> get from their surroundings. An instance serves one run.</summary>
public interface IAmbient
{
    /// <summary>True if it never gives any, so that it need not be asked and the lower bound on energy still holds.</summary>
    bool IsNone => false;

    /// <summary>
    /// Writes the power that reaches each battery through a slot: finite and at least 0, into a span of zeros with a place per device.
    /// Slots come in order.
    /// </summary>
    void Draw(long slot, Span<double> watts);
}
