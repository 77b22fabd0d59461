using System.Buffers;
using System.Text.Json;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>
/// The event log in the Chrome trace-event format, which Perfetto opens: a process per access point and device, each with two lanes.
/// </summary>
internal sealed class ChromeTrace
{
    private const int Radio = 1;
    private const int Processor = 2;

    private readonly Stream output;
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly int accessPoints;
    private readonly bool uploadsOverlap;
    private bool hasEvents;

    public ChromeTrace(Stream output, Network network)
    {
        this.output = output;
        accessPoints = network.AccessPoints.Count;
        uploadsOverlap = network.Access != MultipleAccess.Tdma;
        output.Write("{\"displayTimeUnit\":\"ms\",\"traceEvents\":["u8);
        NameLanes(Scheduler, "Scheduler", "decision");
        for (var index = 0; index < accessPoints; index++)
        {
            NameLanes(AccessPoint(index), $"AP {index}", "band", "edge server");
        }

        for (var index = 0; index < network.Devices.Count; index++)
        {
            NameLanes(Device(index), $"Device {index}", "radio", "CPU");
        }
    }

    private static int Scheduler => 1;

    public void Add(PhaseRecord record, double startSeconds, double endSeconds)
    {
        var (process, lane) = record.Phase switch
        {
            Phase.Decide or Phase.Channel => (Scheduler, Radio),
            Phase.Control => (Scheduler, Processor),

            // Slices on one lane may not cross, so uploads that overlap are on their devices' lanes alone.
            Phase.Upload when uploadsOverlap => (Device(record.Device!.Value), Radio),
            Phase.Edge => (AccessPoint(record.AccessPoint!.Value), Processor),
            Phase.Wpt or Phase.Upload or Phase.Download => (AccessPoint(record.AccessPoint!.Value), Radio),
            Phase.Result or Phase.Receive or Phase.LostPacket or Phase.LostHarvest => (Device(record.Device!.Value), Radio),
            _ => (Device(record.Device!.Value), Processor),
        };
        Write(record, process, lane, startSeconds, endSeconds);
        if (record.Phase is Phase.Download || (record.Phase is Phase.Upload && !uploadsOverlap))
        {
            Write(record, Device(record.Device!.Value), Radio, startSeconds, endSeconds);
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

    private void Write(PhaseRecord record, int process, int lane, double startSeconds, double endSeconds)
    {
        var type =
            record.Phase == Phase.Battery ? "C"
            : endSeconds > startSeconds ? "X"
            : "i";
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

    private void NameLanes(int process, string name, params string[] lanes)
    {
        foreach (var (lane, text) in lanes.Prepend(name).Index())
        {
            Event(lane == 0 ? "process_name" : "thread_name", "M", process, lane, json =>
            {
                json.WriteStartObject("args");
                json.WriteString("name", text);
                json.WriteEndObject();
            });
        }
    }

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
            json.WriteNumber("tid", 2 * process + lane);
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
