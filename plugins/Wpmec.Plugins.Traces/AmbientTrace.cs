namespace Wpmec.Plugins.Traces;

[Model("trace", "Ambient power from a table: slot, device, power. A missing row means none.")]
public sealed class AmbientTrace(SparseTraceOptions options, RunContext context) : IAmbient
{
    private readonly DeviceSeries series = new(DeviceSeries.Read(options.File, "power"), options, context, "ambient power");

    public void Draw(long slot, Span<double> watts) => series.Draw(slot, watts);
}
