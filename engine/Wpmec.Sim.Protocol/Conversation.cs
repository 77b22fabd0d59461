using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The steps that every scheduler in another program goes through.</summary>
internal static class Conversation
{
    public static bool AsksToBeWoken(this Decision decision) => decision.WakeOn != WakeCauses.None || decision.WakeAtSeconds is not null;

    /// <summary>Sets the wire as a <c>ready</c> asks, and returns the series that the program will publish.</summary>
    public static List<(string Name, double[] Values)> Accept(this Wire wire, JsonElement ready, RunContext context)
    {
        (wire.IsBinary, var series) = Incoming.ReadReady(ready);
        try
        {
            return [.. series.Select(name => (name, context.Publish(name)))];
        }
        catch (ArgumentException exception)
        {
            throw new ProtocolException($"cannot publish: {exception.Message}");
        }
    }

    public static void ReceiveDecision(
        this Wire wire,
        Decision decision,
        Network network,
        IReadOnlyList<(string Name, double[] Values)> published
    )
    {
        var answer = wire.Receive(out var kind);
        if (kind == FrameKind.Decision)
        {
            wire.ReadDecision(answer, decision, published);
        }
        else
        {
            wire.ReadDecision(Wire.ParseObject(answer), decision, network, published);
        }
    }

    public static void ReadDecision(
        this Wire wire,
        JsonElement message,
        Decision decision,
        Network network,
        IReadOnlyList<(string Name, double[] Values)> published
    )
    {
        JsonReading.ReadDecision(message, decision, network, published, isStrict: wire.Layout is not null);
        if (wire.Layout is null && decision.AsksToBeWoken())
        {
            throw new ProtocolException(
                "asked to be woken; for that it must send \"layout\": true, as only then does a slot have now_s, causes and plan"
            );
        }
    }

    public static void ReadDecision(
        this Wire wire,
        ReadOnlySpan<byte> frame,
        Decision decision,
        IReadOnlyList<(string Name, double[] Values)> published
    )
    {
        if (wire.Layout is not { } layout)
        {
            Protocol1.ReadDecision(frame, decision, published);
            return;
        }

        Incoming.ReadSeries(layout.Decisions.Load(frame, 1, published.Count * decision.CpuHertz.Length), published);
        layout.Decisions.Read(0, decision);
    }
}
