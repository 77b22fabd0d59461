namespace Wpmec.Sim;

/// <summary>
/// An option that is drawn anew for each use. A scenario gives one number, <c>{uniform: [a, b]}</c>, <c>{exponential: mean}</c>
/// or <c>{choice: [a, b, …]}</c>.
/// </summary>
public sealed class RandomValue
{
    internal const string Uniform = "uniform";
    internal const string Exponential = "exponential";
    internal const string Choice = "choice";

    internal static readonly string[] Laws = [Uniform, Exponential, Choice];

    /// <summary>One that always has this value.</summary>
    public RandomValue(double value)
        : this(law: null, [value]) { }

    internal RandomValue(string? law, double[] numbers) => (Law, Numbers, Mean) = (law, numbers, numbers.Average());

    /// <summary>The mean of its draws.</summary>
    public double Mean { get; }

    /// <summary>Whether it is one number, so that <see cref="Draw"/> uses no random numbers.</summary>
    public bool IsConstant => Law is null;

    internal string? Law { get; }

    internal double[] Numbers { get; }

    /// <summary>The next value.</summary>
    public double Draw(SeededRandom random) =>
        Law switch
        {
            null => Mean,
            Uniform => Numbers[0] + (Numbers[1] - Numbers[0]) * random.NextDouble(),
            Exponential => Mean * NextExponential(random),
            _ => Numbers[random.Next(Numbers.Length)],
        };

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RandomValue other && Law == other.Law && Numbers.SequenceEqual(other.Numbers);

    /// <inheritdoc/>
    public override int GetHashCode() => Mean.GetHashCode();

    // The library's logarithm differs between systems in its last bit, and ours does not.
    private static double NextExponential(SeededRandom random)
    {
        Span<double> drawn = [0];
        random.FillExponential(drawn);
        return drawn[0];
    }
}
