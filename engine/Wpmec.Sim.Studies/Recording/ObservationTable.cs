namespace Wpmec.Sim.Studies;

/// <summary>Writes a row for each value that the channel shows of its own, as it is at the end of each slot.</summary>
internal sealed class ObservationTable
{
    public const string FileName = "observed.csv";

    private readonly CsvWriter csv;
    private readonly ChannelField[] fields;
    private readonly string[] axes;

    public ObservationTable(CsvWriter csv, Network network)
    {
        this.csv = csv;
        fields = [.. network.Fields.Observed.Select(field => field.Declared).OfType<ChannelField>()];
        axes = [.. fields.SelectMany(field => field.Shape, (_, axis) => axis.Axis).Distinct()];
        csv.Header(["slot", "observation", .. axes, "value", "imaginary"]);
    }

    public void Add(SlotReport report)
    {
        var indexes = new double?[axes.Length];
        foreach (var field in fields)
        {
            var values = report.Closing.Observed(field.Name);
            var (width, columns) = (field.IsComplex ? 2 : 1, Array.ConvertAll(field.Shape, axis => Array.IndexOf(axes, axis.Axis)));
            Array.Clear(indexes);
            for (var at = 0; at < values.Length; at += width)
            {
                for (var (axis, place) = (0, at / width); axis < columns.Length; axis++)
                {
                    (place, indexes[columns[axis]]) = Math.DivRem(place, field.Shape[axis].Length);
                }

                csv.Whole(report.Slot)
                    .Text(field.Name)
                    .Numbers(indexes)
                    .Numbers(values[at], field.IsComplex ? values[at + 1] : null)
                    .EndRow();
            }
        }
    }
}
