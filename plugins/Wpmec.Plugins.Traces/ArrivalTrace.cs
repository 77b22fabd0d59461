namespace Wpmec.Plugins.Traces;

[Model("trace", "Arrivals from a matrix of slot × device, or from a table: slot, device, bits. A missing row means none.")]
public sealed class ArrivalTrace(SeriesOptions options, RunContext context) : IArrivals
{
    private readonly DeviceSeries series = DeviceSeries.Read(options, "bits", context, "arrivals");

    public void Draw(long slot, Span<double> bits) => series.Draw(slot, bits);
}
