namespace Wpmec.Sim.Studies;

/// <summary>Writes a row for each slot, with the sums over the network.</summary>
internal sealed class SlotTable
{
    public const string FileName = "slots.csv";

    private static readonly Column[] Always =
    [
        new("slot", report => report.Slot),
        new("wpt_ap", report => report.Totals.WptAccessPoint < 0 ? null : report.Totals.WptAccessPoint),
        new("wpt_energy_j", report => report.Totals.WptJoules),
        new("edge_energy_j", report => report.Totals.EdgeJoules),
        new("local_bits", report => report.Totals.LocalBits),
        new("offloaded_bits", report => report.Totals.OffloadedBits),
        new("backlog_bits", report => report.Totals.BacklogBits),
        new("battery_j", report => report.Totals.BatteryJoules),
        new("download_energy_j", report => report.Totals.DownloadJoules),
        new("arrived_bits", report => report.Totals.ArrivedBits + report.Totals.SaturatedBits),
        new("delivered_bits", report => report.Totals.DeliveredBits),
        new("harvested_j", report => report.Totals.HarvestedJoules),
        new("spent_j", report => report.Totals.SpentJoules),
        new("overflow_j", report => report.Totals.OverflowJoules),
        new("idle_j", report => report.Totals.IdleJoules),
    ];

    private readonly CsvWriter csv;
    private readonly Column[] columns;

    public SlotTable(CsvWriter csv, string path, RunSetup setup)
    {
        var network = setup.Network;
        this.csv = csv;
        columns =
        [
            .. Always,
            .. If(setup.Ambient.Count > 0, new Column("ambient_j", report => report.Totals.AmbientJoules)),
            .. If(
                setup.HasAnyTasks,
                new("dropped_bits", report => report.Totals.DroppedBits),
                new("tasks_arrived", report => report.Totals.ArrivedTasks),
                new("tasks_completed", report => report.Totals.CompletedTasks),
                new("tasks_dropped", report => report.Totals.DroppedTasks)
            ),
            .. If(network.WptSources > 1, new Column("wpt_sources", report => report.Totals.WptSources)),
            .. If(network.Devices.Any(one => one.IdleWatts > 0), new Column(Metric.UnpaidIdle, report => report.Totals.UnpaidIdleJoules)),
            .. If(
                network.HasBackhaul,
                new("backhaul_energy_j", report => report.Totals.BackhaulJoules),
                new("cloud_energy_j", report => report.Totals.CloudJoules)
            ),
            .. If(setup.Steered is not null, new Column("channel_energy_j", report => report.Totals.ChannelJoules)),
        ];
        Published = PublishedColumns.OfSlots(path, Array.ConvertAll(columns, column => column.Name), network);
    }

    public PublishedColumns Published { get; }

    public void Add(SlotReport report)
    {
        Published.BeginSlot(csv, report.Published.All);
        foreach (var column in columns)
        {
            csv.Numbers(column.Value(report));
        }

        Published.EndRow(csv);
    }

    /// <summary>A feature's columns are there only where it is on.</summary>
    private static Column[] If(bool isOn, params Column[] columns) => isOn ? columns : [];

    private sealed record Column(string Name, Func<SlotReport, double?> Value);
}
