using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>What to record of each run.</summary>
internal sealed class RecordingRequest(IReadOnlyList<Series> series, EventRange events)
{
    private readonly string suffix = string.Concat(
        series
            .Distinct()
            .Order()
            .Select(one => one == Series.Events ? $"-events{events.FirstSlot}+{events.Slots}" : "-" + OptionInfo.Word(one))
    );

    public bool IsEmpty => series.Count == 0;

    public EventRange Events => events;

    public bool Has(Series wanted) => series.Contains(wanted);

    /// <summary>Names a run together with what is recorded of it.</summary>
    public string Stamp(string key) => key + suffix;
}

/// <summary>run.json, which says what the files beside it are of.</summary>
internal sealed record RecordedRun(
    string Stamp,
    int Devices,
    int AccessPoints,
    long Slots,
    double SlotSeconds,
    long FirstEventSlot,
    long EventSlots
)
{
    public const string FileName = "run.json";

    /// <summary>Returns null if the folder is not a recording.</summary>
    public static RecordedRun? Read(string folder)
    {
        try
        {
            var run = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, FileName)));
            long Whole(string name) => run.GetProperty(name).GetInt64();
            return new RecordedRun(
                Paths.SafeName(run.GetProperty("stamp").ToString()),
                (int)Whole("devices"),
                (int)Whole("access_points"),
                Whole("slots"),
                run.GetProperty("slot_s").GetDouble(),
                Whole("first_event_slot"),
                Whole("event_slots")
            );
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException || Json.IsMalformed(exception))
        {
            return null;
        }
    }

    public void Write(string folder) => Json.WriteObject(Path.Combine(folder, FileName), json =>
        {
            json.WriteString("stamp", Stamp);
            json.WriteNumber("devices", Devices);
            json.WriteNumber("access_points", AccessPoints);
            json.WriteNumber("slots", Slots);
            json.WriteNumber("slot_s", SlotSeconds);
            json.WriteNumber("first_event_slot", FirstEventSlot);
            json.WriteNumber("event_slots", EventSlots);
        });
}
