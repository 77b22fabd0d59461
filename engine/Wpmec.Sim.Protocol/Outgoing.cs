using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The messages that the simulator sends.</summary>
internal static class Outgoing
{
    /// <summary>The oldest tasks of a device that a slot lists, so that a message stays short when tasks pile up.</summary>
    private const int MostTasks = 256;

    public static void SendStart(this Wire wire, RunContext context, JsonElement? parameters) => wire.SendJson("start", json =>
        {
            var (network, timing) = (context.Network, context.Network.Timing);
            json.WriteNumber("protocol", Wire.Version);
            json.WriteNumber("slots", context.Slots);
            json.WriteNumber("seed", context.Random.Fork("external").Next());
            json.WritePropertyName("parameters");
            (parameters ?? JsonElement.Parse("{}")).WriteTo(json);

            json.WriteStartObject("network");
            json.WriteNumber("device_count", network.Devices.Count);
            json.WriteNumber("ap_count", network.AccessPoints.Count);
            json.WriteNumber("bandwidth_hz", network.BandwidthHertz);
            json.WriteBoolean("swipt", network.Swipt);
            json.WriteBoolean("harvest_at_once", timing.HarvestUsableAtOnce);
            json.WriteNumber("slot_s", timing.SlotSeconds);
            json.WriteNumber("radio_s", timing.RadioSeconds);
            json.WriteNumber("compute_s", timing.ComputeSeconds);
            json.WriteNumber("switch_s", timing.SwitchSeconds);
            json.WriteString("access", network.Access.ToString().ToLowerInvariant());
            json.WriteBoolean("shared_band", network.SharesBand);
            json.WriteNumber("wpt_sources", network.WptSources);
            json.WriteNumber("channel_updates", timing.ChannelUpdates);
            json.WriteNumber("estimation_error_db", network.EstimationErrorDecibels);
            WriteColumns(
                json,
                network.AccessPoints,
                ("ap_x_m", ap => ap.Position.X),
                ("ap_y_m", ap => ap.Position.Y),
                ("max_wpt_power_w", ap => ap.MaxWptWatts),
                ("noise_power_w", ap => ap.NoiseWatts),
                ("energy_per_cycle_j", ap => ap.JoulesPerCycle),
                ("edge_cpu_hz", ap => ap.CpuHertz),
                ("download_power_w", ap => ap.DownloadWatts)
            );
            WriteColumns(
                json,
                network.Devices,
                ("device_x_m", device => device.Position.X),
                ("device_y_m", device => device.Position.Y),
                ("battery_capacity_j", device => device.BatteryCapacityJoules),
                ("max_cpu_hz", device => device.MaxCpuHertz),
                ("max_offload_power_w", device => device.MaxUploadWatts),
                ("cpu_energy_coefficient", device => device.CpuEnergyCoefficient),
                ("cycles_per_bit", device => device.CyclesPerBit),
                ("overhead", device => device.Overhead),
                ("result_ratio", device => device.ResultRatio),
                ("harvest_efficiency", device => device.Harvester.LinearEfficiency ?? double.NaN),
                ("deadline_s", device => device.DeadlineSeconds),
                ("binary_offloading", device => device.OffloadsWholeTasks ? 1 : 0),
                ("stop_when_done", device => device.StopsWhenDone ? 1 : 0),
                ("circuit_power_w", device => device.CircuitWatts),
                ("idle_power_w", device => device.IdleWatts)
            );
            json.WriteEndObject();
        });

    public static void SendSlot(this Wire wire, Slot slot)
    {
        if (!wire.IsBinary)
        {
            SendSlotAsJson(wire, slot);
            return;
        }

        wire.Begin();
        AppendState(wire, slot);
        var sendsDrops = wire.WantsLayout && HasDrops(slot);
        if (sendsDrops || HasAmbientOrTasks(slot))
        {
            wire.Append(slot.AmbientWatts);
            wire.Append(TaskCounts(slot));
            foreach (var (_, task) in ListedTasks(slot))
            {
                wire.Append(task.Bits, task.AgeSeconds, task.IsBegunLocally ? 1 : 0, task.AccessPoint ?? -1);
            }

            wire.Append(sendsDrops ? slot.DroppedBits : []);
        }

        wire.Send(FrameKind.Slot);
    }

    /// <summary>The slots of a batch, one after another. They have one length, so they count their tasks and list none.</summary>
    public static void SendSlots(this Wire wire, List<Slot> slots)
    {
        wire.Begin();
        var sendsDrops = wire.WantsLayout && slots.Exists(HasDrops);
        var hasMore = sendsDrops || slots.Exists(HasAmbientOrTasks);
        foreach (var slot in slots)
        {
            AppendState(wire, slot);
            if (hasMore)
            {
                wire.Append(slot.AmbientWatts);
                wire.Append(TaskCounts(slot));
                wire.Append(sendsDrops ? slot.DroppedBits : []);
            }
        }

        wire.Send(FrameKind.Slot);
    }

    private static void AppendState(Wire wire, Slot slot)
    {
        wire.Append(slot.Index, slot.PreviousEnergyJoules);
        wire.Append(slot.BacklogBits);
        wire.Append(slot.BatteryJoules);
        wire.Append(slot.ArrivedBits);
        wire.Append(slot.EdgeBacklogCycles);
        var accessPoints = slot.EdgeBacklogCycles.Length;
        for (var k = 0; k < 2 * accessPoints; k++)
        {
            wire.Append(k < accessPoints ? slot.Uplink(k) : slot.Downlink(k - accessPoints));
        }
    }

    private static bool HasAmbientOrTasks(Slot slot) =>
        slot.AmbientWatts.ContainsAnyExcept(0) || Array.Exists(slot.Tasks, tasks => tasks?.Count > 0);

    private static bool HasDrops(Slot slot) => slot.DroppedBits.ContainsAnyExcept(0);

    private static double[] TaskCounts(Slot slot) => Array.ConvertAll(slot.Tasks, tasks => (double)(tasks?.Count ?? 0));

    private static IEnumerable<(int Device, WaitingTask Task)> ListedTasks(Slot slot) =>
        slot.Tasks.SelectMany((tasks, device) => (tasks ?? []).Take(MostTasks).Select(task => (device, task)));

    private static void WriteTasks(Utf8JsonWriter json, Slot slot)
    {
        WriteArray(json, "task_counts", TaskCounts(slot));
        json.WriteStartArray("tasks");
        foreach (var (device, task) in ListedTasks(slot))
        {
            json.WriteStartObject();
            json.WriteNumber("device", device);
            json.WriteNumber("bits", task.Bits);
            json.WriteNumber("age_s", task.AgeSeconds);
            json.WriteBoolean("begun_locally", task.IsBegunLocally);
            json.WriteNumber("ap", task.AccessPoint ?? -1);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void SendSlotAsJson(Wire wire, Slot slot) => wire.SendJson("slot", json =>
        {
            json.WriteNumber("slot", slot.Index);
            json.WriteNumber("previous_energy_j", slot.PreviousEnergyJoules);
            WriteArray(json, "backlog_bits", slot.BacklogBits);
            WriteArray(json, "battery_j", slot.BatteryJoules);
            WriteArray(json, "arrived_bits", slot.ArrivedBits);
            WriteArray(json, "edge_backlog_cycles", slot.EdgeBacklogCycles);
            WriteGains(json, "uplink", slot, (device, accessPoint) => slot.Uplink(accessPoint)[device]);
            WriteGains(json, "downlink", slot, (device, accessPoint) => slot.Downlink(accessPoint)[device]);
            WriteArray(json, "ambient_w", slot.AmbientWatts);
            WriteTasks(json, slot);
            WriteArray(json, "dropped_bits", slot.DroppedBits);
        });

    private static void WriteColumns<T>(Utf8JsonWriter json, IReadOnlyList<T> items, params (string Name, Func<T, double> Value)[] columns)
    {
        foreach (var (name, value) in columns)
        {
            WriteArray(json, name, [.. items.Select(value)]);
        }
    }

    public static void WriteArray(Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumberValue(value);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }

    private static void WriteGains(Utf8JsonWriter json, string name, Slot slot, Func<int, int, double> gain)
    {
        json.WriteStartArray(name);
        for (var device = 0; device < slot.BacklogBits.Length; device++)
        {
            json.WriteStartArray();
            for (var accessPoint = 0; accessPoint < slot.EdgeBacklogCycles.Length; accessPoint++)
            {
                json.WriteNumberValue(gain(device, accessPoint));
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }
}
