namespace Wpmec.Plugins.Traces;

[Model("trace", "Ambient power from a matrix of slot × device, or from a table: slot, device, power. A missing row means none.")]
public sealed class AmbientTrace(SeriesOptions options, RunContext context) : IAmbient
{
    private readonly DeviceSeries series = DeviceSeries.Read(options, "power", context, "ambient power");

    public void Draw(long slot, Span<double> watts) => series.Draw(slot, watts);
}
