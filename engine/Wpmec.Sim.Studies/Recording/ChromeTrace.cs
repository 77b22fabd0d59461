using System.Buffers;
using System.Text.Json;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>
/// The event log in the Chrome trace-event format, which Perfetto opens: a process for each access point and device, and one for the cloud.
/// Slices on one lane may not cross, so one that finds its lane taken gets a further lane of that name.
/// </summary>
internal sealed class ChromeTrace
{
    private const int Scheduler = 1;

    private readonly Stream output;
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Dictionary<(int Process, string Name), TraceLanes> lanes = [];
    private readonly int accessPoints;
    private readonly int cloud;
    private readonly bool uploadsOverlap;

    // Lanes are numbered across the processes, in the order of their first use.
    private int lastLane = 2;
    private bool hasEvents;

    public ChromeTrace(Stream output, Network network)
    {
        this.output = output;
        accessPoints = network.AccessPoints.Count;
        cloud = Device(network.Devices.Count);
        uploadsOverlap = network.Access != MultipleAccess.Tdma;
        output.Write("{\"displayTimeUnit\":\"ms\",\"traceEvents\":["u8);
        AddProcess(Scheduler, "Scheduler", "decision");

        // The scheduler has one lane, so that every process p begins with the lanes 2p + 1 and 2p + 2.
        lastLane++;
        for (var index = 0; index < accessPoints; index++)
        {
            AddProcess(AccessPoint(index), $"AP {index}", "band", "edge server");
        }

        for (var index = 0; index < network.Devices.Count; index++)
        {
            AddProcess(Device(index), $"Device {index}", "radio", "CPU");
        }

        if (network.Cloud is not null)
        {
            AddProcess(cloud, "Cloud", "server");
        }
    }

    public void Add(PhaseRecord record, double startSeconds, double endSeconds)
    {
        var (process, lane) = record.Phase switch
        {
            Phase.Decide or Phase.Channel => (Scheduler, "decision"),
            Phase.Control => (Scheduler, "controls"),
            Phase.Upload when uploadsOverlap => (Device(record.Device!.Value), "radio"),
            Phase.Edge => (AccessPoint(record.AccessPoint!.Value), "edge server"),
            Phase.Backhaul => (AccessPoint(record.AccessPoint!.Value), "backhaul"),
            Phase.Transit => (AccessPoint(record.AccessPoint!.Value), "latency"),
            Phase.Cloud => (cloud, "server"),
            Phase.Wpt or Phase.Upload or Phase.Download => (AccessPoint(record.AccessPoint!.Value), "band"),
            Phase.Result => (Device(record.Device!.Value), "radio"),
            Phase.LostPacket or Phase.LostHarvest => (Device(record.Device!.Value), "losses"),
            Phase.Ambient or Phase.Idle or Phase.Receive or Phase.Off => (Device(record.Device!.Value), "power"),
            _ => (Device(record.Device!.Value), "CPU"),
        };
        Write(record, process, lane, startSeconds, endSeconds);
        if (record.Phase is Phase.Download || (record.Phase is Phase.Upload && !uploadsOverlap))
        {
            Write(record, Device(record.Device!.Value), "radio", startSeconds, endSeconds);
        }
    }

    public void Finish()
    {
        buffer.Write("\n]}\n"u8);
        output.Write(buffer.WrittenSpan);
    }

    private static int AccessPoint(int index) => 2 + index;

    private int Device(int index) => 2 + accessPoints + index;

    // Whole nanoseconds, so that a slice ends exactly where the next begins.
    private static decimal Microseconds(double seconds) => Math.Round((decimal)seconds * 1_000_000, 3);

    private void Write(PhaseRecord record, int process, string laneName, double startSeconds, double endSeconds)
    {
        var type =
            record.Phase == Phase.Battery ? "C"
            : endSeconds > startSeconds ? "X"
            : "i";
        var named = LanesOf(process, laneName);
        var lane = type == "X" ? named.Take(Microseconds(startSeconds), Microseconds(endSeconds)) : named.First;
        Event(OptionInfo.Word(record.Phase), type, process, lane, json =>
        {
            json.WriteNumber("ts", Microseconds(startSeconds));
            if (type == "X")
            {
                json.WriteNumber("dur", Microseconds(endSeconds) - Microseconds(startSeconds));
            }

            json.WriteStartObject("args");
            (string Name, double? Value)[] details =
                type == "C"
                    ? [("level_j", record.Joules)]
                    :
                    [
                        ("ap", record.AccessPoint),
                        ("device", record.Device),
                        ("bits", record.Bits),
                        ("energy_j", record.Joules),
                        ("share", record.Share),
                        ("age_s", record.AgeSeconds),
                        ("task", record.Task),
                    ];
            foreach (var (name, value) in details.Where(detail => detail.Value is not null))
            {
                Json.WriteNumber(json, name, value);
            }

            if (record.Place is { } place)
            {
                json.WriteString("place", OptionInfo.Word(place));
            }

            if (record.Causes != WakeCauses.None)
            {
                json.WriteString("cause", Causes.Joined(record.Causes));
            }

            json.WriteEndObject();
        });
    }

    private void AddProcess(int process, string name, params string[] firstLanes)
    {
        Name("process_name", process, 2 * process, name);
        Array.ForEach(firstLanes, lane => LanesOf(process, lane));
    }

    private TraceLanes LanesOf(int process, string name)
    {
        return lanes.GetValueOrDefault((process, name)) ?? (lanes[(process, name)] = new TraceLanes(Open));

        int Open(int count)
        {
            Name("thread_name", process, ++lastLane, count == 1 ? name : $"{name} {count}");
            return lastLane;
        }
    }

    private void Name(string kind, int process, int lane, string text) => Event(kind, "M", process, lane, json =>
        {
            json.WriteStartObject("args");
            json.WriteString("name", text);
            json.WriteEndObject();
        });

    private void Event(string name, string type, int process, int lane, Action<Utf8JsonWriter> writeRest)
    {
        buffer.Write(hasEvents ? ",\n"u8 : "\n"u8);
        hasEvents = true;
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteString("ph", type);
            json.WriteNumber("pid", process);
            json.WriteNumber("tid", lane);
            writeRest(json);
            json.WriteEndObject();
        }

        if (buffer.WrittenCount > 1 << 14)
        {
            output.Write(buffer.WrittenSpan);
            buffer.ResetWrittenCount();
        }
    }
}
