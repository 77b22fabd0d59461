namespace Wpmec.Sim.Studies;

/// <summary>Writes a run's decisions as the table that the scheduler <c>trace</c> replays.</summary>
internal sealed class DecisionTable
{
    public const string FileName = "decisions.csv";

    private readonly CsvWriter csv;

    public DecisionTable(CsvWriter csv)
    {
        this.csv = csv;
        csv.Header("slot", "action", "device", "ap", "frequency", "power", "duration", "share");
    }

    public void Add(RunState state)
    {
        var (decision, slot) = (state.Decision, state.Clock.Slot);
        foreach (var (accessPoint, watts, seconds) in decision.WptWindows)
        {
            Row("wpt").Numbers(null, accessPoint, null, watts, seconds, null).EndRow();
        }

        for (var device = 0; device < state.DeviceCount; device++)
        {
            // A row in the first and the last slot tells a reader where the indexes start and how long the trace is.
            if (decision.CpuHertz[device] != 0 || (device == 0 && (slot == 0 || slot == state.Setup.Slots - 1)))
            {
                Row("compute").Numbers(device, null, decision.CpuHertz[device], null, null, null).EndRow();
            }
        }

        foreach (var upload in decision.Uploads)
        {
            double? share = upload.HasShare ? upload.Share : null;
            Row("upload").Numbers(upload.Device, upload.AccessPoint, null, upload.Watts, upload.Seconds, share).EndRow();
        }

        foreach (var device in decision.Drops)
        {
            Row("drop").Numbers(device, null, null, null, null, null).EndRow();
        }

        CsvWriter Row(string action) => csv.Whole(slot).Text(action);
    }
}
