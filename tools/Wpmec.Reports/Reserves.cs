namespace Wpmec.Reports;

/// <summary>Tells where devices spent charge from before the measured slots, which flatters the results.</summary>
internal sealed class Reserves(StudyResults results)
{
    // A share of the devices' spending.
    private const double MostFromReserves = 0.05;

    private static readonly int Harvested = Array.FindIndex(DeviceTotals.Columns, column => column.Name == "harvested_j");
    private static readonly int Spent = Array.FindIndex(DeviceTotals.Columns, column => column.Name == "spent_j");

    // Where nothing can charge the batteries and the access points spend nothing, the devices' energy is the result.
    private readonly bool matters =
        results.HasWirelessPower || results.Runs.Any(run => run.Metrics[Metric.Energy] + run.Metrics["harvested_j"] > 0);

    public bool HaveCarried(PointResults point) => matters && point.Runs.Average(Drawn) > MostFromReserves * point.Of("spent_j").Mean;

    /// <summary>At least this much came out of reserves. Batteries that fill would hide those that drain, so each device also counts alone.</summary>
    private double? Drawn(RunRow run)
    {
        var ofAll = run.Metrics["spent_j"] - run.Metrics["harvested_j"] + run.Metrics["overflow_j"];
        if (!results.Devices.TryGetValue(run.Run, out var devices))
        {
            return ofAll;
        }

        var ofEach = devices.Values.Chunk(DeviceTotals.Columns.Length).Sum(row => Math.Max(0.0, row[Spent] - row[Harvested]));
        return ofEach > ofAll ? ofEach : ofAll;
    }
}
