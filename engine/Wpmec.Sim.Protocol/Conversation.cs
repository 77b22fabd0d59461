using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The steps that every scheduler in another program goes through.</summary>
internal static class Conversation
{
    /// <summary>Sets the wire as a <c>ready</c> asks, and returns the series that the program will publish.</summary>
    public static List<(string Name, double[] Values)> Accept(this Wire wire, JsonElement ready, RunContext context)
    {
        (wire.IsBinary, var series) = Incoming.ReadReady(ready);
        wire.WantsLayout = Incoming.AsksForLayout(ready);
        return Publish(series, context);
    }

    private static List<(string Name, double[] Values)> Publish(string[] series, RunContext context)
    {
        try
        {
            return [.. series.Select(name => (name, context.Publish(name)))];
        }
        catch (ArgumentException exception)
        {
            throw new ProtocolException($"cannot publish: {exception.Message}");
        }
    }

    public static void ReceiveDecision(this Wire wire, Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
    {
        var answer = wire.Receive(out var kind);
        if (kind == FrameKind.Decision)
        {
            Incoming.ReadDecision(answer, decision, published);
        }
        else
        {
            Incoming.ReadDecision(Wire.ParseObject(answer), decision, published);
        }
    }
}
