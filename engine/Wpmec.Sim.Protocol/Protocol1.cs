using System.Runtime.InteropServices;

namespace Wpmec.Sim.Protocol;

/// <summary>What a client gets that does not ask for the layout. Released programs depend on every byte, so nothing is ever added here.</summary>
internal static class Protocol1
{
    public static readonly Field<Network>[] Network = Named(
        FieldTable.Standard.Network,
        "device_count ap_count bandwidth_hz swipt harvest_at_once slot_s radio_s compute_s switch_s access shared_band wpt_sources "
            + "channel_updates estimation_error_db ap_x_m ap_y_m max_wpt_power_w noise_power_w energy_per_cycle_j edge_cpu_hz "
            + "download_power_w device_x_m device_y_m battery_capacity_j max_cpu_hz max_offload_power_w cpu_energy_coefficient "
            + "cycles_per_bit overhead result_ratio harvest_efficiency deadline_s binary_offloading stop_when_done circuit_power_w idle_power_w"
    );

    public static readonly Field<Slot>[] Observed = Named(
        FieldTable.Standard.Observed,
        "slot previous_energy_j backlog_bits battery_j arrived_bits edge_backlog_cycles uplink downlink ambient_w task_counts tasks"
    );

    public static readonly Field<Decision>[] Decided = Named(FieldTable.Standard.Decided, "cpu_hz wpt uploads drops");

    private static readonly HashSet<string> Columns = ["device", "ap", "power_w", "duration_s", "share", "bits", "age_s", "begun_locally"];

    public static bool HasColumn(Datum column) => Columns.Contains(column.Name);

    /// <summary>A batch's slots have one length, so they count their tasks and list none.</summary>
    public static void AppendSlots(Wire wire, ReadOnlySpan<Slot> slots, bool listsTasks)
    {
        var hasMore = false;
        foreach (var slot in slots)
        {
            hasMore |= slot.AmbientWatts.ContainsAnyExcept(0) || Array.Exists(slot.Tasks, tasks => tasks?.Count > 0);
        }

        var numbers = wire.Scratch;
        foreach (var slot in slots)
        {
            numbers.Clear();
            foreach (var field in Observed.AsSpan()[..^(hasMore ? 1 : 3)])
            {
                field.AppendTo(numbers, slot, slot.Network);
            }

            wire.Append(CollectionsMarshal.AsSpan(numbers));
            if (hasMore && listsTasks)
            {
                numbers.Clear();
                Observed[^1].AppendTo(numbers, slot, slot.Network);
                for (var at = 0; at < numbers.Count; at += Observed[^1].Columns.Length)
                {
                    wire.Append(CollectionsMarshal.AsSpan(numbers).Slice(at + 1, 4));
                }
            }
        }
    }

    /// <summary>The binary form: the WPT window, the frequencies, the published series, then four numbers per upload.</summary>
    public static void ReadDecision(ReadOnlySpan<byte> payload, Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
    {
        var devices = decision.CpuHertz.Length;
        var fixedBytes = sizeof(double) * (3 + devices * (1 + published.Count));
        if (payload.Length < fixedBytes || (payload.Length - fixedBytes) % (4 * sizeof(double)) != 0)
        {
            throw new ProtocolException(
                $"sent a decision of {payload.Length} bytes; for {devices} devices it has {fixedBytes}, and 32 more for each upload"
            );
        }

        var numbers = MemoryMarshal.Cast<byte, double>(payload);
        decision.TransferPower(Incoming.Index(numbers[0]), numbers[1], numbers[2]);
        numbers.Slice(3, devices).CopyTo(decision.CpuHertz);
        Incoming.ReadSeries(numbers[(3 + devices)..], published);
        for (var uploads = numbers[(fixedBytes / sizeof(double))..]; !uploads.IsEmpty; uploads = uploads[4..])
        {
            decision.Upload(Incoming.Index(uploads[0]), Incoming.Index(uploads[1]), uploads[2], uploads[3]);
        }
    }

    /// <summary>Tells the client what an expert would decide, in the form in which the client can send it back.</summary>
    public static void SendAdvice(Wire wire, Decision decision, Network network)
    {
        foreach (var field in network.Fields.Decided)
        {
            wire.Scratch.Clear();
            field.AppendTo(wire.Scratch, decision, network);
            if (wire.Scratch.Where((value, k) => IsLeftOut(field, field.Item[k % field.Item.Length], value)).Any())
            {
                throw new ProtocolException($"must ask for the layout, as the advice has more in {field.Name} than protocol 1 holds");
            }
        }

        wire.SendJson("advice", json =>
        {
            json.WriteStartObject("decision");
            json.WriteFields(Decided, decision, network, HasColumn);
            json.WriteEndObject();
        });
    }

    private static bool IsLeftOut(Field<Decision> field, Datum datum, double value) =>
        Decided.Contains(field)
            ? datum != field && !HasColumn(datum) && !double.IsNaN(value)
            : field.Form != FieldForm.Array || !value.Equals(field.Blank);

    private static Field<T>[] Named<T>(Field<T>[] fields, string names)
        where T : IFieldOwner => Array.ConvertAll(names.Split(' '), name => fields.Single(one => one.Name == name));
}
