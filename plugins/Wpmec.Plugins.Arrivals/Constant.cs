namespace Wpmec.Plugins.Arrivals;

public sealed record ConstantOptions
{
    [Option("bits", "Data per device and slot.", Unit = Unit.Bits, Min = 0)]
    public double Bits { get; init; } = 1500;
}

[Model("constant", "The same amount in every slot.")]
public sealed class Constant(ConstantOptions options) : IArrivals
{
    public double? MeanBitsPerSlot => options.Bits;

    public void Draw(long slot, Span<double> bits) => bits.Fill(options.Bits);
}
