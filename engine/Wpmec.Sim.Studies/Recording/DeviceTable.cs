using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Writes a row for each slot and device.</summary>
internal sealed class DeviceTable
{
    public const string FileName = "devices.csv";

    // What happened in the slot stands after the first three observed fields.
    private const int ObservedBeforeOutcomes = 3;
    private static readonly string[] Outcomes = ["local_bits", "offloaded_bits", "harvested_j", "spent_j"];

    private readonly CsvWriter csv;
    private readonly Field<Slot>[] observed;
    private readonly List<double> observations = [];

    public DeviceTable(CsvWriter csv, string path, Network network)
    {
        this.csv = csv;
        observed = Array.FindAll(network.Fields.Observed, one => one.IsPerDevice && one.Presence.Holds(network));
        var names = Array.ConvertAll(observed, one => one.RecordedAs);
        Published = PublishedColumns.OfDevices(
            path,
            ["slot", "device", .. names[..ObservedBeforeOutcomes], .. Outcomes, .. names[ObservedBeforeOutcomes..]],
            network
        );
    }

    public PublishedColumns Published { get; }

    public void Add(SlotReport report)
    {
        Published.BeginSlot(csv, report.Published.All);
        var view = report.Closing;
        observations.Clear();
        foreach (var one in observed)
        {
            one.AppendTo(observations, view, view.Network);
        }

        for (var i = 0; i < report.DeviceCount; i++)
        {
            csv.Numbers(report.Slot, i);
            for (var k = 0; k < observed.Length; k++)
            {
                var value = observations[k * report.DeviceCount + i];
                csv.Numbers(double.IsFinite(value) ? value : null);
                if (k + 1 == ObservedBeforeOutcomes)
                {
                    csv.Numbers(report.LocalBits[i], report.OffloadedBits[i], report.HarvestedJoules[i], report.SpentJoules[i]);
                }
            }

            Published.EndRow(csv, i);
        }
    }
}
