using System.Text.Json;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

/// <summary>Answers <c>arrange</c> and <c>check</c> on a workbench of its own, so that the run under way is not disturbed.</summary>
internal sealed class ServedWorkbench(Wire wire, RunSettings settings, long seed, CancellationToken cancellation) : IDisposable
{
    private Workbench? bench;

    /// <summary>Returns false if the message is of another type.</summary>
    public bool Answer(JsonElement message)
    {
        var type = Incoming.Text(message, "type");
        if (type is not ("arrange" or "check"))
        {
            return false;
        }

        bench ??= new Workbench(settings, seed, cancellation);
        try
        {
            if (type == "arrange")
            {
                wire.SendSlot(SlotOf(message, bench));
                return true;
            }

            var decision = bench.NewDecision();
            wire.ReceiveDecision(decision, bench.Context.Network, []);
            var violation = bench.Violation(SlotOf(message, bench), decision);
            wire.SendJson("verdict", json => json.WriteString("violation", violation));
        }
        catch (ArgumentException refusal)
        {
            wire.SendJson("refusal", json => json.WriteString("message", refusal.Message));
        }

        return true;
    }

    public void Dispose() => bench?.Dispose();

    private Slot SlotOf(JsonElement message, Workbench bench)
    {
        if (!message.TryGetProperty("slot", out var given) || given.ValueKind != JsonValueKind.Object)
        {
            throw new ProtocolException($"sent {JsonReading.Excerpt(message)}, which needs an object 'slot'");
        }

        var network = bench.Context.Network;
        return bench.NewSlot([
            .. from member in given.EnumerateObject()
            let field = Array.Find(network.Fields.Observed, one => !one.IsDerived && member.NameEquals(one.Name))
            from values in field is null
                ?
                [
                    [],
                ]
                : JsonReading.Parts(member.Value, field, network, isStrict: wire.Layout is not null)
            select (member.Name, values),
        ]);
    }
}
