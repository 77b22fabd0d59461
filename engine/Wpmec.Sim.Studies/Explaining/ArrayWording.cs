using System.Numerics;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Shows vectors, beams and a channel's own arrays, with a line for each row along the last axis. They can be huge, so they are cut.</summary>
/// <param name="network">The run's.</param>
/// <param name="device">The one device to show, or null for all.</param>
internal sealed class ArrayWording(Network network, int? device)
{
    private const int MostRows = 8;
    private const int MostInRow = 16;

    /// <param name="weights">The rows of the field <c>beams</c>.</param>
    public static IEnumerable<string> Beams(IEnumerable<double[]> weights) =>
        from weight in weights
        group weight by (Window: weight[0], Beam: weight[1]) into beam
        let byAntenna = beam.ToLookup(weight => weight[2], weight => new Complex(weight[3], weight[4]))
        let count = (int)Math.Clamp(beam.Max(weight => weight[2]) + 1, 1, MostInRow + 1)
        select $"beam {beam.Key.Beam} of WPT window {beam.Key.Window}: {Row(count, antenna => Show(byAntenna[antenna].LastOrDefault()))}";

    public List<string> Lines(string name, Datum datum, Dimension[] shape, double[] values)
    {
        var width = shape is [var first, ..] && first == Dimension.Part ? 2 : 1;
        var axes = shape[(width - 1)..];
        var inRow = axes is [.., var last] ? last.Length(network) : 1;
        var rows = values.Length / width / inRow;
        var shown = Enumerable.Range(0, rows).Where(row => Indexes(row).All(IsShown)).ToList();
        return
        [
            .. shown.Take(MostRows).Select(row => $"{Heading(row)}: {Row(inRow, k => Value(width * (row + k * rows)))}"),
            .. shown.Count > MostRows ? [$"And {shown.Count - MostRows} more rows of {name}."] : Array.Empty<string>(),
        ];

        IEnumerable<(Dimension Axis, int Index)> Indexes(int row)
        {
            foreach (var axis in axes.SkipLast(1))
            {
                (row, var index) = Math.DivRem(row, axis.Length(network));
                yield return (axis, index);
            }
        }

        string Heading(int row) =>
            string.Join(
                ", ",
                [name, .. Indexes(row).Select(at => $"{at.Axis.Name} {at.Index}"), .. axes.TakeLast(1).Select(axis => $"by {axis.Name}")]
            );

        string Value(int at) => width == 2 ? Show(new Complex(values[at], values[at + 1])) : Wording.Amount(values[at], datum.Unit);
    }

    private static string Row(int count, Func<int, string> value) =>
        string.Join(", ", Enumerable.Range(0, Math.Min(count, MostInRow)).Select(value)) + (count > MostInRow ? " and more" : "");

    private static string Show(Complex value) =>
        $"{Wording.Amount(value.Real, "")}{(value.Imaginary < 0 ? '-' : '+')}{Wording.Amount(Math.Abs(value.Imaginary), "")}j";

    private bool IsShown((Dimension Axis, int Index) at) => at.Axis != Dimension.Device || (device ?? at.Index) == at.Index;
}
