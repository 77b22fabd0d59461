using System.Text;
using System.Text.Json;

namespace Wpmec.Plugins.External;

/// <summary>A scheduler or a metric in another program. It is started when first needed, and not by the constructor, which validation calls.</summary>
internal sealed class ExternalProgram(ExternalOptions options, RunContext context, bool isMetric) : IDisposable
{
    private const int MostStrayLines = 100;
    private const double SecondsAfterStrayLine = 3;

    private ChildProcess? child;
    private Wire? wire;

    /// <summary>The series that it declared in its <c>ready</c>.</summary>
    public List<(string Name, double[] Values)> Declared { get; private set; } = [];

    public static bool IsFailure(Exception exception) => exception is ProtocolException or IOException;

    /// <summary>Starts the clock of the time-out.</summary>
    public Wire BeginExchange()
    {
        child ??= new ChildProcess(options, context);
        wire ??= Greet(child);
        child.BeginExchange();
        return wire;
    }

    public InputException Explain(Exception failure) =>
        new(
            $"the command [{string.Join(", ", options.Command.Words)}] {(failure is IOException ? child!.DescribeEnd() : failure.Message)}"
        );

    /// <summary>Lets it end by itself.</summary>
    public void Finish() => child!.Finish();

    public void Dispose()
    {
        child?.Dispose();
        child = null;
    }

    /// <summary>
    /// A banner or a stray print may come first. If no message follows it soon, it was the program's answer, and a wrong one.
    /// </summary>
    private static JsonElement FirstMessage(Wire wire, ChildProcess child)
    {
        var line = wire.Receive(out _).ToArray();
        var first = line;
        try
        {
            for (var count = 0; count < MostStrayLines && !line.AsSpan().EndsWith("}"u8); count++)
            {
                Console.Error.WriteLine(Encoding.UTF8.GetString(line));
                child.BeginExchange(SecondsAfterStrayLine);
                line = wire.Receive(out _).ToArray();
            }
        }
        catch (Exception exception) when (exception is ProtocolException or IOException)
        {
            line = first;
        }

        return Wire.ParseObject(line);
    }

    private Wire Greet(ChildProcess started)
    {
        var greeted = new Wire(started.Read, started.Write, Incoming.LongestMessage(context.Network.Devices.Count))
        {
            Layout = isMetric ? FieldLayout.ForMetric(context.Network) : null,
        };
        started.BeginExchange();
        started.AwaitConnection();
        greeted.SendStart(context, options.Parameters);
        var ready = FirstMessage(greeted, started);
        Declared = greeted.Accept(ready, context);
        if (Incoming.AsksForLayout(ready))
        {
            greeted.Layout ??= new FieldLayout([context.Network]);
            greeted.SendStart(context, options.Parameters);
        }

        return greeted;
    }
}
