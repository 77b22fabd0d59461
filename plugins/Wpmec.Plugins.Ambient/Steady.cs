namespace Wpmec.Plugins.Ambient;

[Model("none", "No energy from the surroundings.")]
public sealed class None : IAmbient
{
    public bool IsNone => true;

    public void Draw(long slot, Span<double> watts) { }
}

public sealed record ConstantOptions
{
    [Option("power", "The power that reaches each battery.", Unit = Unit.Watts, Min = 0)]
    public double Watts { get; init; } = 1e-5;
}

[Model("constant", "The same power in every slot.")]
public sealed class Constant(ConstantOptions options) : IAmbient
{
    public bool IsNone => options.Watts == 0;

    public void Draw(long slot, Span<double> watts) => watts.Fill(options.Watts);
}
