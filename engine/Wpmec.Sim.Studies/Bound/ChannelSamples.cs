using System.Numerics;
using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>Independent slots of a channel, laid out for <see cref="PricedSlot.Minimise"/>. None is drawn twice.</summary>
internal sealed class ChannelSamples
{
    private readonly Network network;
    private readonly IChannel channel;
    private readonly CancellationToken cancellation;
    private readonly double[] gains;
    private readonly PricedBeams? beams;
    private readonly Complex[] uplinkVectors;
    private readonly Complex[] downlinkVectors;
    private long drawn;

    public ChannelSamples(Network network, IChannel channel, CancellationToken cancellation)
    {
        (this.network, this.channel, this.cancellation, beams) = (network, channel, cancellation, PricedBeams.For(network));
        gains = new double[2 * network.Devices.Count * network.AccessPoints.Count];
        var amplitudes = network.HasVectors ? gains.Length / 2 * network.MostAntennas : 0;
        (uplinkVectors, downlinkVectors) = (new Complex[amplitudes], new Complex[amplitudes]);
        Batch = (int)Math.Clamp(6e6 / gains.Length / network.MostAntennas, 1000, 6000);
        var (first, firstVectors) = (Draw().ToArray(), downlinkVectors.ToArray());
        IsFixed = Enumerable.Range(0, Batch).All(_ => Draw().SequenceEqual(first) && downlinkVectors.AsSpan().SequenceEqual(firstVectors));
    }

    /// <summary>The unit of effort. A larger network gets fewer samples, each of which averages over more.</summary>
    public int Batch { get; }

    /// <summary>Whether the gains never change, so that one sample is the expectation.</summary>
    public bool IsFixed { get; }

    /// <summary>The next sample, with the downlink gains of the beams that are best at some prices of a joule.</summary>
    public ReadOnlySpan<double> Draw(ReadOnlySpan<double> joulePrices)
    {
        Draw();
        beams?.Aim(joulePrices, gains);
        return gains;
    }

    /// <summary>The next sample, with the gain that each device would have from a beam of its own.</summary>
    public ReadOnlySpan<double> Draw()
    {
        cancellation.ThrowIfCancellationRequested();
        if (IsFixed)
        {
            beams?.Read(downlinkVectors, gains);
            return gains;
        }

        var uplink = gains.AsSpan(0, gains.Length / 2);
        if (network.HasVectors)
        {
            var vectors =
                channel as IVectorChannel ?? throw new InvalidOperationException("the channel's independent slots have no vectors");
            vectors.DrawVectors(drawn++, uplinkVectors, downlinkVectors);
            PricedBeams.WriteNorms(network, uplinkVectors, uplink);
            if (beams is null)
            {
                PricedBeams.WriteNorms(network, downlinkVectors, gains.AsSpan(uplink.Length));
            }

            beams?.Read(downlinkVectors, gains);
        }
        else
        {
            channel.Draw(drawn++, uplink, gains.AsSpan(uplink.Length));
        }

        return ModelOutput.FirstInvalid(gains) < 0
            ? gains
            : throw new InvalidOperationException("the channel gave a gain that is negative or not finite");
    }
}
