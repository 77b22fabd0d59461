using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Wpmec.Plugins.External;

public record PythonOptions
{
    [Option("id", "Set by the Python package. A function has a new one in every call, so it never gets a stored result.")]
    public required string Id { get; init; }

    [Option("parameters", "Keys and values that the Python code receives. They can be swept. Numbers take no units.")]
    public JsonElement? Parameters { get; init; }
}

/// <summary>One model's connection to the Python interpreter that started the simulator. It has no time-out, so that breakpoints work.</summary>
internal sealed class PythonHost : IDisposable
{
    /// <summary>The interpreter's loopback port and its secret, and then the word <c>layout</c> if it asks for that.</summary>
    public const string Variable = "WPMEC_HOST";

    private readonly Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly CancellationToken cancellation;

    public PythonHost(RunContext context)
    {
        cancellation = context.Cancellation;
        Wire = new Wire(bytes => Read(bytes.Span), bytes => socket.Send(bytes.Span), Incoming.LongestMessage(context.Network.Devices.Count))
        {
            IsBinary = true,
            MayRaise = true,
        };
    }

    public Wire Wire { get; }

    public static bool IsFailure(Exception exception) => exception is ProtocolException or IOException or SocketException;

    /// <summary>An interpreter that has raised or gone answers no further run, so the exception has the mark that stops the study.</summary>
    public static InputException Explain(Exception failure) =>
        failure is ProtocolException
            ? new($"Python {failure.Message}")
            : new(failure is RaisedException ? failure.Message : "the Python interpreter has gone") { Data = { ["StopsStudy"] = true } };

    /// <summary>Names the object that is wanted, and sends <c>start</c>.</summary>
    public void Call(PythonOptions options, RunContext context, bool isMetric = false)
    {
        if (
            Environment.GetEnvironmentVariable(Variable)?.Split(' ') is not [var number, var secret, .. var wishes]
            || !ushort.TryParse(number, out var port)
        )
        {
            throw new InputException("it stands for an object in a Python interpreter; give that object to wpmec.run or wpmec.compare");
        }

        Wire.Layout =
            isMetric ? FieldLayout.ForMetric(context.Network)
            : wishes is ["layout"] ? new FieldLayout([context.Network])
            : null;
        socket.Connect(IPAddress.Loopback, port);
        socket.Send(Encoding.ASCII.GetBytes(secret));
        Wire.SendJson("call", json =>
        {
            json.WriteString("id", options.Id);
            json.WriteNumber("devices", context.DeviceIndexes.Count);
        });
        Wire.SendStart(context, options.Parameters);
    }

    public void ReadExactly(Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[(Read(bytes) is > 0 and var count ? count : throw new EndOfStreamException())..];
        }
    }

    public void Dispose() => socket.Dispose();

    private int Read(Span<byte> bytes)
    {
        while (!socket.Poll(TimeSpan.FromMilliseconds(100), SelectMode.SelectRead))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return socket.Receive(bytes);
    }
}
