namespace Wpmec.Sim.Kernel;

/// <summary>What a radio is sending at a fixed rate. It is lost if the link's capacity is below that rate for any stretch of time.</summary>
internal struct Packet
{
    private bool isBelow;
    private double judgedAt;

    public bool IsLost { get; private set; }

    public double Bits { get; private set; }

    /// <summary>The time in which it has carried bits.</summary>
    public double Seconds { get; private set; }

    /// <summary>Like all its times, this counts from the start of the window.</summary>
    public double Start { get; private set; }

    public readonly bool IsDecodable => !(IsLost || isBelow);

    public void Begin(double elapsed) => (IsLost, Bits, Seconds, Start, judgedAt) = (false, 0, 0, elapsed, elapsed);

    public void Add(double bits, double seconds) => (Bits, Seconds) = (Bits + bits, Seconds + seconds);

    /// <summary>Judges the time up to now by the capacity that has held in it.</summary>
    /// <param name="elapsed">The time.</param>
    /// <param name="instant">A stretch this short lies between two changes that happen together.</param>
    /// <param name="fallsBelow">Whether the capacity is too low from now on, if that changes.</param>
    public void Judge(double elapsed, double instant, bool? fallsBelow = null) =>
        (IsLost, judgedAt, isBelow) = (IsLost || (isBelow && elapsed - judgedAt > instant), elapsed, fallsBelow ?? isBelow);
}
