using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The messages that the simulator sends.</summary>
internal static class Outgoing
{
    /// <summary>Of a batch's starts, only the first has the layout.</summary>
    public static void SendStart(this Wire wire, RunContext context, JsonElement? parameters) => wire.SendJson("start", json =>
        {
            var network = context.Network;
            json.WriteNumber("protocol", Wire.Version);
            if (wire.Layout?.IsForMetric == true)
            {
                json.WriteString("role", "metric");
            }

            json.WriteNumber("slots", context.Slots);
            json.WriteNumber("seed", context.Random.Fork("external").Next());
            json.WritePropertyName("parameters");
            (parameters ?? JsonElement.Parse("{}")).WriteTo(json);
            json.WriteStartObject("network");
            json.WriteFields(wire.Layout is null ? Protocol1.Network : network.Fields.Network, network, network);
            json.WriteEndObject();
            if (wire.Layout?.Network == network)
            {
                wire.Layout.WriteTo(json);
            }
        });

    public static void SendSlot(this Wire wire, Slot slot)
    {
        if (wire.IsBinary)
        {
            wire.SendSlots([slot], isBatch: false);
        }
        else
        {
            SendSlotAsJson(wire, slot);
        }
    }

    public static void SendSlots(this Wire wire, ReadOnlySpan<Slot> slots, bool isBatch)
    {
        wire.Begin();
        if (wire.Layout is { } layout)
        {
            wire.Append(layout.Slots.Write(slots));
        }
        else
        {
            Protocol1.AppendSlots(wire, slots, listsTasks: !isBatch);
        }

        wire.Send(FrameKind.Slot);
    }

    private static void SendSlotAsJson(Wire wire, Slot slot) => wire.SendJson("slot", json =>
        {
            if (wire.Layout is null)
            {
                json.WriteFields(Protocol1.Observed, slot, slot.Network, Protocol1.HasColumn);
            }
            else
            {
                json.WriteFields(wire.Layout.Observed, slot, slot.Network);
            }
        });
}
