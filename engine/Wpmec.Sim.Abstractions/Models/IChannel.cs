namespace Wpmec.Sim;

/// <summary>Gives the power gains of every device–AP pair, slot by slot. An instance serves one run.</summary>
public interface IChannel
{
    /// <summary>
    /// Whether it may be drawn <see cref="Timing.ChannelUpdates"/> times in a slot. The number given to <see cref="Draw"/> then counts
    /// draws, which are <see cref="Timing.ChannelSeconds"/> apart.
    /// </summary>
    bool SupportsUpdates => false;

    /// <summary>
    /// Writes every gain of a slot: finite, at least 0, at index <c>accessPoint * deviceCount + device</c>. Slots come in order.
    /// </summary>
    void Draw(long slot, Span<double> uplink, Span<double> downlink);

    /// <summary>
    /// A channel with this one's long-run distribution whose slots are independent of each other,
    /// or null if there is none. The lower bound on energy needs it.
    /// </summary>
    IChannel? WithIndependentSlots() => null;
}
