using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Writes a row for each record of the event log.</summary>
internal sealed class EventTable
{
    public const string FileName = "events.csv";

    private readonly CsvWriter csv;
    private readonly bool hasShares;
    private readonly bool hasTasks;

    public EventTable(CsvWriter csv, RunSetup setup)
    {
        (this.csv, hasShares, hasTasks) = (csv, setup.Network.Access == MultipleAccess.Fdma, setup.HasAnyTasks);
        csv.Header([
            "slot",
            "event",
            "ap",
            "device",
            "start_s",
            "end_s",
            "bits",
            "energy_j",
            .. If(hasShares, "share"),
            .. If(hasTasks, "age_s", "place"),
            "cause",
            .. If(hasTasks, "task"),
        ]);
    }

    /// <summary>The times count from the start of the run.</summary>
    public void Add(long slot, PhaseRecord record, double startSeconds, double endSeconds) =>
        csv.Whole(slot)
            .Text(OptionInfo.Word(record.Phase))
            .Numbers(record.AccessPoint, record.Device, startSeconds, endSeconds, record.Bits, record.Joules)
            .Numbers(If(hasShares, record.Share))
            .Numbers(If(hasTasks, record.AgeSeconds))
            .Text(If(hasTasks, record.Place is { } place ? OptionInfo.Word(place) : ""))
            .Text(Causes.Joined(record.Causes))
            .Text(If(hasTasks, $"{record.Task}"))
            .EndRow();

    private static T[] If<T>(bool isWanted, params ReadOnlySpan<T> items) => isWanted ? items.ToArray() : [];
}
