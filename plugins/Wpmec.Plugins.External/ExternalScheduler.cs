using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Wpmec.Plugins.External;

public enum Transport
{
    Streams,
    Socket,
}

public sealed record ExternalOptions
{
    [Option("command", "The program and its arguments, as a list. It runs in the folder of the scenario, never through a shell.")]
    public required ExternalCommand Command { get; init; }

    [Option("parameters", "Keys and values that the program receives at the start. They can be swept. Numbers take no units.")]
    public JsonElement? Parameters { get; init; }

    [Option("transport", "streams: its standard input and output. socket: a loopback socket, which leaves those alone, as MATLAB needs.")]
    public Transport Transport { get; init; }

    [Option("timeout", "The longest wait for one answer.", Unit = Unit.Seconds, Above = 0, MayBeUnlimited = true)]
    public double TimeoutSeconds { get; init; } = 60;

    [Option("depends_on", "All the files that the program reads unobserved. Stored runs are reused while they stay the same.")]
    public IReadOnlyList<DataFile> DependsOn { get; init; } = [];
}

[Model("external", "Any program, in lock-step over its standard streams or a socket.")]
public sealed class ExternalScheduler(ExternalOptions options, RunContext context) : IScheduler, IDisposable
{
    private const int MostStrayLines = 100;
    private const double SecondsAfterStrayLine = 3;

    private List<(string Name, double[] Values)> published = [];
    private ChildProcess? child;
    private Wire? wire;
    private bool isGoodbyeDue;

    public void Decide(Slot slot, Decision decision)
    {
        isGoodbyeDue = false;
        try
        {
            // Started here and not in the constructor, which validation calls.
            child ??= new ChildProcess(options, context);
            wire ??= Greet(child);
            child.BeginExchange();
            wire.SendSlot(slot);
            wire.ReceiveDecision(decision, context.Network, published);
        }
        catch (Exception exception) when (exception is ProtocolException or IOException)
        {
            var problem = exception is IOException ? child!.DescribeEnd() : exception.Message;
            throw new InputException($"the command [{string.Join(", ", options.Command.Words)}] {problem}");
        }

        // After a request to be woken, only the end of the run shows that no call follows.
        isGoodbyeDue = slot.Index == context.Slots - 1;
        if (!decision.AsksToBeWoken())
        {
            SayGoodbyeIfDue();
        }
    }

    public void Dispose()
    {
        SayGoodbyeIfDue();
        child?.Dispose();
        child = null;
    }

    private void SayGoodbyeIfDue()
    {
        if (!isGoodbyeDue)
        {
            return;
        }

        try
        {
            isGoodbyeDue = false;
            child!.BeginExchange();
            wire!.SendJson("end");
            child.Finish();
        }
        catch (Exception exception) when (exception is ProtocolException or IOException or SocketException or OperationCanceledException)
        {
            // A program that counts the slots may have left already. Every decision is in, so the run stands.
        }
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
        var greeted = new Wire(started.Read, started.Write, Incoming.LongestMessage(context.Network.Devices.Count));
        started.BeginExchange();
        started.AwaitConnection();
        greeted.SendStart(context, options.Parameters);
        var ready = FirstMessage(greeted, started);
        published = greeted.Accept(ready, context);
        if (Incoming.AsksForLayout(ready))
        {
            greeted.Layout = new FieldLayout([context.Network]);
            greeted.SendStart(context, options.Parameters);
        }

        return greeted;
    }
}
