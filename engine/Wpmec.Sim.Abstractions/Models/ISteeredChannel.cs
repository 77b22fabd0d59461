namespace Wpmec.Sim;

/// <summary>A channel that a decision can change, as it can move an access point or turn the elements of a surface.</summary>
public interface ISteeredChannel : IChannel
{
    /// <summary>What a scheduler may set with <see cref="Decision.SetControl"/>. It is read once, after the constructor.</summary>
    IReadOnlyList<ChannelField> Controls { get; }

    /// <summary>What a scheduler can read with <see cref="Slot.Observed"/>. It is read once too.</summary>
    IReadOnlyList<ChannelField> Observations => [];

    /// <summary>The power that the controls cost. It is read after the first draw of each slot and after each <see cref="Steer"/>.</summary>
    double Watts => 0;

    /// <summary>Returns why the values of a control are not allowed, or null. They are finite and as many as its shape holds.</summary>
    /// <param name="control">Its name.</param>
    /// <param name="values">The first index varies fastest.</param>
    /// <param name="seconds">The time in the present slot at which they would take effect.</param>
    string? Check(string control, ReadOnlySpan<double> values, double seconds);

    /// <summary>
    /// Checked values take effect. If this returns true, the gains have changed, and the channel is drawn again with the number of its
    /// last draw. It must then keep that draw's fading.
    /// </summary>
    bool Steer(string control, ReadOnlySpan<double> values, double seconds);

    /// <summary>Writes an observation as it is at a time in the present slot. A complex value takes two places, with the real part first.</summary>
    void Observe(string observation, double seconds, Span<double> values) { }
}

/// <summary>A control or an observation of a channel. Its values lie in one row, in which the first index varies fastest.</summary>
public sealed class ChannelField
{
    /// <param name="name">Letters, digits and underscores, starting with a letter.</param>
    /// <param name="unit">Such as "m/s", or empty.</param>
    /// <param name="meaning">One line that says what it is.</param>
    /// <param name="shape">Each axis with its name and length. The names <c>device</c> and <c>ap</c> are for those of the network.</param>
    public ChannelField(string name, string unit, string meaning, params (string Axis, int Length)[] shape) =>
        (Name, Unit, Meaning, Shape) = (name, unit, meaning, [.. shape]);

    /// <summary>What schedulers call it.</summary>
    public string Name { get; }

    /// <summary>Whether an observation's values are complex. A control's cannot be.</summary>
    public bool IsComplex { get; init; }

    /// <summary>The lowest value that an encoding for learning gives a control, or expects of a real observation.</summary>
    public double Min { get; init; } = -1;

    /// <summary>The highest such value.</summary>
    public double Max { get; init; } = 1;

    /// <summary>If it is above 1, an encoding chooses among so many evenly spaced values, from <see cref="Min"/> to <see cref="Max"/>.</summary>
    public int Levels { get; init; }

    /// <summary>
    /// For a control that holds a velocity along x and y in each row, the observation with the positions that it moves.
    /// An encoding then keeps each speed within <see cref="Max"/>, and each position within the area.
    /// </summary>
    public string? Moves { get; init; }

    internal string Unit { get; }

    internal string Meaning { get; }

    internal (string Axis, int Length)[] Shape { get; }

    /// <summary>How many numbers it takes.</summary>
    internal long Length => Shape.Aggregate(IsComplex ? 2L : 1, (length, axis) => Math.Min(length * axis.Length, int.MaxValue));
}
