namespace Wpmec.Sim.Kernel;

/// <summary>The uploads to an access point are on its whole band at once, and disturb each other.</summary>
internal abstract class Overlaid(Network network, ChannelDraws channel, Referee referee) : Access(referee)
{
    public override bool Interferes => true;

    public override void Check(Span<Window> uploads)
    {
        base.Check(uploads);
        if (network.Combining != Combining.Zf)
        {
            return;
        }

        // The most are on the air when one has just begun.
        foreach (ref var upload in uploads)
        {
            var (together, begun) = (0, upload.Start + Referee.Tolerance * network.Timing.SlotSeconds);
            foreach (ref var other in uploads)
            {
                together += other.AccessPoint == upload.AccessPoint && other.Start <= begun && other.End > begun ? 1 : 0;
            }

            if (network.AccessPointArray[upload.AccessPoint].Antennas is var antennas && together > antennas)
            {
                throw Referee.Violation(
                    $"AP {upload.AccessPoint} has {together} uploads at {upload.Start:G9} s, but zero forcing separates at most as many as it has antennas, {antennas}"
                );
            }
        }
    }

    protected double PowerOf(ISender sender) => sender.Watts * channel.Uplink(sender.Window.Device, sender.Window.AccessPoint);
}

/// <summary>Each upload is decoded in its turn, with the later ones as noise. One that cannot be decoded is not cancelled, and stays noise too.</summary>
internal sealed class Noma(Network network, ChannelDraws channel, Referee referee) : Overlaid(network, channel, referee)
{
    private readonly List<double> later = [];

    public override bool Cancels => true;

    public override void Tune(List<ISender> senders, double outsideWatts)
    {
        var (inside, uncancelled) = (0.0, 0.0);
        later.Clear();
        for (var k = senders.Count - 1; k >= 0; k--)
        {
            later.Add(inside);
            inside += PowerOf(senders[k]);
        }

        for (var k = 0; k < senders.Count; k++)
        {
            uncancelled += senders[k].Tune(outsideWatts + later[^(k + 1)] + uncancelled) ? 0 : PowerOf(senders[k]);
        }
    }
}

/// <summary>Each upload hears all the others.</summary>
internal sealed class Sdma(Network network, ChannelDraws channel, Referee referee) : Overlaid(network, channel, referee)
{
    public override void Tune(List<ISender> senders, double outsideWatts)
    {
        foreach (var sender in senders)
        {
            var inside = 0.0;
            foreach (var other in senders)
            {
                inside += other == sender ? 0 : PowerOf(other);
            }

            sender.Tune(outsideWatts + inside);
        }
    }
}
