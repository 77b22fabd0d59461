using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The steps that every scheduler or metric in another program goes through.</summary>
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

    /// <summary>A metric answers each slot too, so that an error in it names the slot at which it happened.</summary>
    public static void ShowToMetric(this Wire wire, Slot slot)
    {
        wire.SendSlot(slot);
        var answer = wire.Receive(out _);
        if (!answer.IsEmpty && Incoming.Text(Wire.ParseObject(answer), "type") != "observed")
        {
            throw new ProtocolException($"answered a slot with {Wire.Excerpt(answer)}; a metric must send {{\"type\": \"observed\"}}");
        }
    }

    public static Dictionary<string, double> AskForResult(this Wire wire)
    {
        wire.SendJson("end");
        return OwnNumbers.ReadResult(Wire.ParseObject(wire.Receive(out _)));
    }

    /// <summary>The next message, after one that says what binary decisions publish from now on.</summary>
    public static ReadOnlySpan<byte> ReceiveAnswer(this Wire wire, out FrameKind kind)
    {
        var answer = wire.Receive(out kind);
        if (kind == FrameKind.Json && wire is { IsBinary: true, Layout: not null } && Wire.ParseObject(answer) is var message)
        {
            if (Incoming.Text(message, "type") == "publish")
            {
                wire.Announced.Clear();
                wire.Announced.AddRange(OwnNumbers.ReadLengths(message));
                return wire.Receive(out kind);
            }
        }

        return answer;
    }

    public static void ReceiveDecision(
        this Wire wire,
        Decision decision,
        Network network,
        IReadOnlyList<(string Name, double[] Values)> published
    )
    {
        var answer = wire.ReceiveAnswer(out var kind);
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

        var declared = published.Count * decision.CpuHertz.Length;
        var numbers = layout.Decisions.Load(frame, 1, declared + (wire.Announced.Count == 0 ? 0 : wire.Announced.Sum(one => one.Length)));
        Incoming.ReadSeries(numbers, published);
        numbers = numbers[declared..];
        foreach (var (name, length) in wire.Announced)
        {
            decision.Publish(name, numbers[..length]);
            numbers = numbers[length..];
        }

        layout.Decisions.Read(0, decision);
    }
}
