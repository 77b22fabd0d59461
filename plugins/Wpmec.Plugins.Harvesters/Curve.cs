using Wpmec.Sim.Input;

namespace Wpmec.Plugins.Harvesters;

public sealed record CurveOptions : TableOptions
{
    [Option("file", "The table of a measured rectifier.")]
    public required DataFile File { get; init; }

    [Option("input_column", "The column of received powers.")]
    public required string InputColumn { get; init; }

    [Option("input_unit", "dBm, or what 1 means there, such as 1 mW. Needed unless the column's name ends in its unit.")]
    public string? InputUnit { get; init; }

    [Option("efficiency_column", "The column of efficiencies. By default 'efficiency', unless there is an output_column.")]
    public string? EfficiencyColumn { get; init; }

    [Option(
        "efficiency_unit",
        "What 1 means there, such as 1%. By default 1, unless the column's name has a % sign.",
        Unit = Unit.Fraction,
        Above = 0
    )]
    public double? EfficiencyUnit { get; init; }

    [Option("output_column", "A column of harvested powers, in place of efficiencies.")]
    public string? OutputColumn { get; init; }

    [Option("output_unit", "Like input_unit, for that column.")]
    public string? OutputUnit { get; init; }
}

[Model(
    "curve",
    "A measured table. Between its rows the efficiency is linear in dBm; below the first nothing is harvested, and above the last the output stays the same."
)]
public sealed class Curve : IHarvester
{
    // A power that is the first row's but for rounding must not fall off the curve.
    private const double Tolerance = 1e-9;

    private readonly Points points;

    public Curve(CurveOptions options)
    {
        if (
            (options.OutputColumn ?? options.OutputUnit) is not null
            && (options.OutputColumn is null || options.EfficiencyColumn is not null || options.EfficiencyUnit is not null)
        )
        {
            throw new InputException("give either efficiency_column with its unit, or output_column with its unit");
        }

        Wanted[] wanted =
        [
            new(options.InputColumn, "input_column"),
            options.OutputColumn is { } output
                ? new(output, "output_column")
                : new(options.EfficiencyColumn ?? "efficiency", "efficiency_column or output_column"),
        ];
        var units = (options.InputUnit, options.EfficiencyUnit, options.OutputColumn, options.OutputUnit);
        points = Table.ReadOnce(options.File, options, wanted, units, table =>
            Read(table, options, table.Column(wanted[0].Name), table.Column(wanted[1].Name))
        );
    }

    public double HarvestedWatts(double receivedWatts)
    {
        var (inputs, efficiencies) = (points.InputWatts, points.Efficiencies);
        if (receivedWatts <= inputs[0])
        {
            return receivedWatts < inputs[0] * (1 - Tolerance) ? 0 : efficiencies[0] * receivedWatts;
        }

        if (receivedWatts >= inputs[^1])
        {
            return efficiencies[^1] * inputs[^1];
        }

        var found = Array.BinarySearch(inputs, receivedWatts);
        var k = found >= 0 ? found : ~found - 1;
        var done = Math.Log(receivedWatts / inputs[k]) / Math.Log(inputs[k + 1] / inputs[k]);
        return Math.Clamp(efficiencies[k] + done * (efficiencies[k + 1] - efficiencies[k]), 0, 1) * receivedWatts;
    }

    private static Points Read(Table table, CurveOptions options, int input, int result)
    {
        var inputLevel = Level.OfPowers(options.InputUnit, table.Title(input), "input_unit");
        Level? outputLevel = options.OutputColumn is null ? null : Level.OfPowers(options.OutputUnit, table.Title(result), "output_unit");
        var unit = options.EfficiencyUnit ?? (table.Title(result).Contains('%') ? 0.01 : 1);
        var rows = new SortedDictionary<double, (double Efficiency, int Line)>();
        var mayBeShares = options is { EfficiencyUnit: null, OutputColumn: null } && unit != 1;
        while (table.MoveNext())
        {
            var watts = inputLevel.Linear(table.Number(input));

            // A cell with its own % sign is a share already.
            var scale = unit == 0.01 && table.Text(result) is [.., '%'] ? 1 : unit;
            var efficiency = outputLevel?.Linear(table.Number(result)) / watts ?? table.Number(result) * scale;
            mayBeShares &= scale != 1 && efficiency <= 0.01;
            if (watts is not (0 or (>= 1e-30 and <= 1e30)))
            {
                throw table.CellError(input, "is not a power; check input_unit, which may be dBm");
            }

            if (efficiency > 1)
            {
                throw table.CellError(
                    result,
                    $"gives out more power than comes in; {(outputLevel is null ? "if it is a percentage, set efficiency_unit: 1%" : "check input_unit and output_unit")}"
                );
            }

            // No input gives no output, and has no place on a scale of decibels.
            if (watts > 0 && !rows.TryAdd(watts, (efficiency, table.Line)) && rows[watts].Efficiency != efficiency)
            {
                throw table.CellError(
                    input,
                    $"has another result in line {rows[watts].Line}; {table.Found}; pick one curve with where, as in where: {{frequency: 915}}"
                );
            }
        }

        if (rows.Count < 2)
        {
            throw table.HeaderError("a curve needs at least two received powers above 0");
        }

        if (rows.Values.Where(row => row.Efficiency < 0).Select(row => row.Line).Order().ToList() is [var line, ..] negative)
        {
            options.File.Warn(line, $"took {Spelling.Count(negative.Count, "negative result")} as 0; the first is here");
        }

        if (mayBeShares)
        {
            options.File.Warn(1, "by the column's name, no efficiency is above 1%; set efficiency_unit: 1 if they are shares, or else 1%");
        }

        var points = new Points([.. rows.Keys], [.. rows.Values.Select(row => Math.Max(0, row.Efficiency))]);
        options.File.Note(
            $"a curve of {rows.Count} points: nothing below {Units.Display(points.InputWatts[0], "W")}, at best {ValueRange.Show(100 * points.Efficiencies.Max())}%, "
                + $"and {Units.Display(points.Efficiencies[^1] * points.InputWatts[^1], "W")} from {Units.Display(points.InputWatts[^1], "W")} on"
        );
        return points;
    }

    private sealed record Points(double[] InputWatts, double[] Efficiencies);
}
