using System.Numerics;
using System.Runtime.InteropServices;

namespace Wpmec.Plugins.External;

[Model("python", "A function or class in the Python interpreter that runs the study.")]
public sealed class PythonScheduler(PythonOptions options, RunContext context) : IScheduler, IDisposable
{
    private PythonHost? host;
    private List<(string Name, double[] Values)>? published;

    public void Decide(Slot slot, Decision decision)
    {
        try
        {
            if (host is null)
            {
                host = new PythonHost(context);
                host.Call(options, context);
            }

            // Here 'ready' follows the first slot, as release 2's package declares what its first decision publishes.
            host.Wire.SendSlot(slot);
            published ??= host.Wire.Accept(Wire.ParseObject(host.Wire.Receive(out _)), context);
            host.Wire.ReceiveDecision(decision, context.Network, published);
        }
        catch (Exception exception) when (PythonHost.IsFailure(exception))
        {
            throw PythonHost.Explain(exception);
        }
    }

    public void Dispose() => host?.Dispose();
}

[Model("python", "A class in the Python interpreter that runs the study.")]
public sealed class PythonMetric(PythonOptions options, RunContext context) : IMetric, IDisposable
{
    private PythonHost? host;

    public void Observe(Slot slot, SlotOutcome outcome)
    {
        try
        {
            if (host is null)
            {
                host = new PythonHost(context);
                host.Call(options, context, isMetric: true);
            }

            host.Wire.ShowToMetric(slot);
        }
        catch (Exception exception) when (PythonHost.IsFailure(exception))
        {
            throw PythonHost.Explain(exception);
        }
    }

    public IReadOnlyDictionary<string, double> Result()
    {
        try
        {
            return host!.Wire.AskForResult();
        }
        catch (Exception exception) when (PythonHost.IsFailure(exception))
        {
            // The id is the class's name, and then a random part.
            throw exception is ProtocolException
                ? new InputException($"{options.Id.Split('-')[0]} {exception.Message}")
                : PythonHost.Explain(exception);
        }
    }

    public void Dispose() => host?.Dispose();
}

[Model("python", "Gains from a function or an array in the Python interpreter that runs the study.")]
public sealed class PythonChannel(PythonOptions options, RunContext context) : IVectorChannel
{
    // A row has both directions. With several antennas, each pair has a vector of complex numbers in place of its gain.
    private readonly PythonTable table = new(
        options,
        context,
        2
            * context.Network.Devices.Count
            * context.Network.AccessPoints.Count
            * (context.Network.MostAntennas is > 1 and var antennas ? 2 * antennas : 1)
    );

    public bool SupportsUpdates => true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        table.Row(slot)[..uplink.Length].CopyTo(uplink);
        table.Row(slot)[uplink.Length..].CopyTo(downlink);
    }

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink) =>
        Draw(slot, MemoryMarshal.Cast<Complex, double>(uplink), MemoryMarshal.Cast<Complex, double>(downlink));
}

[Model("python", "Bits from a function or an array in the Python interpreter that runs the study.")]
public sealed class PythonArrivals(PythonOptions options, RunContext context) : IArrivals
{
    private readonly PythonTable table = new(options, context, context.DeviceIndexes.Count);

    public void Draw(long slot, Span<double> bits) => table.Row(slot).CopyTo(bits);
}

[Model("python", "Power from a function or an array in the Python interpreter that runs the study.")]
public sealed class PythonAmbient(PythonOptions options, RunContext context) : IAmbient
{
    private readonly PythonTable table = new(options, context, context.DeviceIndexes.Count);

    public void Draw(long slot, Span<double> watts) => table.Row(slot).CopyTo(watts);
}

/// <summary>A run's values, fetched at the first draw: the number of rows as an int64, then a row per draw or one for all.</summary>
internal sealed class PythonTable(PythonOptions options, RunContext context, int width)
{
    private double[][]? rows;

    public ReadOnlySpan<double> Row(long slot) => (rows ??= Fetch())[rows.Length == 1 ? 0 : slot];

    private double[][] Fetch()
    {
        using var host = new PythonHost(context);
        try
        {
            host.Call(options, context);
            var count = 0L;
            host.ReadExactly(MemoryMarshal.AsBytes(new Span<long>(ref count)));
            var fetched = new double[count][];
            for (var row = 0; row < count; row++)
            {
                host.ReadExactly(MemoryMarshal.AsBytes((fetched[row] = new double[width]).AsSpan()));
            }

            return fetched;
        }
        catch (Exception exception) when (PythonHost.IsFailure(exception))
        {
            throw PythonHost.Explain(exception);
        }
    }
}
