namespace Wpmec.Sim.Studies;

/// <summary>Independent slots of a channel, laid out for <see cref="Pricing.PricedSlot.Minimise"/>. None is drawn twice.</summary>
internal sealed class ChannelSamples
{
    private readonly IChannel channel;
    private readonly CancellationToken cancellation;
    private readonly double[] gains;
    private long drawn;

    public ChannelSamples(Network network, IChannel channel, CancellationToken cancellation)
    {
        (this.channel, this.cancellation) = (channel, cancellation);
        gains = new double[2 * network.Devices.Count * network.AccessPoints.Count];
        Batch = (int)Math.Clamp(6e6 / gains.Length, 1000, 6000);
        var first = Draw().ToArray();
        IsFixed = Enumerable.Range(0, Batch).All(_ => Draw().SequenceEqual(first));
    }

    /// <summary>The unit of effort. A larger network gets fewer samples, each of which averages over more.</summary>
    public int Batch { get; }

    /// <summary>Whether the gains never change, so that one sample is the expectation.</summary>
    public bool IsFixed { get; }

    public ReadOnlySpan<double> Draw()
    {
        cancellation.ThrowIfCancellationRequested();
        if (IsFixed)
        {
            return gains;
        }

        channel.Draw(drawn++, gains.AsSpan(0, gains.Length / 2), gains.AsSpan(gains.Length / 2));
        return ModelOutput.FirstInvalid(gains) < 0
            ? gains
            : throw new InvalidOperationException("the channel gave a gain that is negative or not finite");
    }
}
