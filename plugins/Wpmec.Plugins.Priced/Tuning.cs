namespace Wpmec.Plugins.Priced;

/// <summary>The numbers that steer the learning, and that were chosen rather than derived. None has a unit other than slots.</summary>
internal static class Tuning
{
    /// <summary>The slots that a mean covers: long enough to span rare tasks, short enough to follow a load.</summary>
    public const double Memory = 1000;

    /// <summary>Early on, a mean covers only this share of the past, so that the start-up is soon forgotten.</summary>
    public const double ShareRemembered = 0.25;

    /// <summary>How much of a slot's error in a price per bit is learnt. Anything from 0.05 to 0.4 does about as well.</summary>
    public const double Step = 0.15;

    /// <summary>A queue of this many times the usual latency is late. Lower shortens the tail of the delays, and costs energy.</summary>
    public const double Late = 3;

    /// <summary>The power with which lateness raises w: steep, so that a burst's normal peak is not yet hurried.</summary>
    public const int LateSteepness = 8;

    /// <summary>The most energy, in percent, that one percent of latency may cost. A CPU that has to speed up needs 2.</summary>
    public const double MostElasticity = 2;

    /// <summary>The least share of the energy that one more slot of latency must save. Below it, queues wander for nothing.</summary>
    public const double LeastSavingPerSlot = 0.003;

    /// <summary>The furthest that interference marks a gain down. Beyond it, senders would only shout each other down.</summary>
    public const double LeastTrust = 0.25;

    /// <summary>How strongly a battery's level bends its price. Prices that waver waste energy, and so do large reserves.</summary>
    public const double Stiffness = 0.2;

    /// <summary>A joule's price is learnt over this many of the times that a reserve lasts. Below 1 / Stiffness it oscillates.</summary>
    public const double Damping = 8;

    /// <summary>A battery's deep falls are rare, so they are remembered this many times as long as means.</summary>
    public const double FallMemories = 4;

    /// <summary>A share that counts as nothing: of a reserve, of a battery's room, or of the energy of full WPT.</summary>
    public const double Negligible = 0.02;

    /// <summary>How far a price may stray from its scale. A price that ran off without end would take long to come back.</summary>
    public const double Range = 1000;

    /// <summary>The samples that a typical gain or a rent covers. Each slot brings one, so they can follow sooner than other means.</summary>
    public const double ShortMemory = 64;

    /// <summary>By default, this share of the tasks is worth all that the access points can spend.</summary>
    public const double DropsWorthAll = 0.01;

    /// <summary>The chance that a later slot is of no use to an upload, because of a fade or a more urgent sender.</summary>
    public const double SlotFails = 0.1;

    /// <summary>Where tasks can be lost, a battery should hold this many times the most that they have lately needed at once.</summary>
    public const double Cover = 4;

    /// <summary>The slots that a mean covers at some age.</summary>
    public static Lanes MemoryAt(Lanes age) => Min(age * ShareRemembered + Lanes.One, Splat(Memory));

    /// <inheritdoc cref="MemoryAt(Lanes)"/>
    public static double MemoryAt(double age) => MemoryAt(Splat(age))[0];
}
