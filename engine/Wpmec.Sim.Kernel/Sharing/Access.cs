namespace Wpmec.Sim.Kernel;

/// <summary>An upload that is on the air.</summary>
internal interface ISender
{
    ref readonly Window Window { get; }

    /// <summary>The power with which it sends.</summary>
    double Watts { get; }

    /// <summary>Books the bits up to now at the present rate.</summary>
    void Advance(double now);

    /// <summary>Takes the rate that this power of others, within its share of the band, allows from now on.</summary>
    /// <param name="interferenceWatts">That power.</param>
    /// <param name="gainShare">The share of its gain that the receiver's combiner keeps.</param>
    /// <returns>Whether it can be decoded.</returns>
    bool Tune(double interferenceWatts, double gainShare = 1);
}

/// <summary>How the uploads to one access point share its band: what a decision must keep to, and what each sender hears of the others.</summary>
internal abstract class Access(Referee referee)
{
    /// <summary>If not, they all start together.</summary>
    public virtual bool TakesTurns => false;

    /// <summary>Whether one upload's rate depends on the others to its access point.</summary>
    public virtual bool Interferes => false;

    /// <summary>Whether an upload that has been decoded no longer disturbs the later ones.</summary>
    public virtual bool Cancels => false;

    protected Referee Referee => referee;

    public static Access For(Network network, ChannelDraws channel, Referee referee) =>
        network.Access switch
        {
            MultipleAccess.Fdma => new Fdma(network, referee),
            MultipleAccess.Noma => new Noma(network, channel, referee),
            MultipleAccess.Sdma => new Sdma(network, channel, referee),
            _ => new Tdma(referee),
        };

    /// <summary>Holds the uploads to this rule, and fills in what they leave to it.</summary>
    public virtual void Check(Span<Window> uploads)
    {
        foreach (ref var upload in uploads)
        {
            if (upload.Share != 1)
            {
                throw referee.Violation(
                    $"device {upload.Device} asks for a share of {upload.Share} of the band; shares need network.access: fdma"
                );
            }
        }
    }

    /// <summary>Sets the rates of one access point's senders, which are in the decision's order.</summary>
    /// <param name="senders">The senders.</param>
    /// <param name="outsideWatts">What it hears of the uploads to other access points and of its own WPT, over the whole band.</param>
    public virtual void Tune(List<ISender> senders, double outsideWatts)
    {
        foreach (var sender in senders)
        {
            sender.Tune(sender.Window.Share * outsideWatts);
        }
    }
}

/// <summary>The uploads take turns on the whole band.</summary>
internal sealed class Tdma(Referee referee) : Access(referee)
{
    public override bool TakesTurns => true;
}
