using System.Globalization;
using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>A row of a file in ../shared/reference/antennas.</summary>
internal sealed class AntennaRow(Dictionary<string, string> cells)
{
    /// <summary>What the files' ten digits allow.</summary>
    public const double Tolerance = 1e-7;

    public double this[string column] => double.Parse(cells[column], CultureInfo.InvariantCulture);

    public static List<AntennaRow> All(string name) => ReferenceTable.Rows(name, "antennas").ConvertAll(cells => new AntennaRow(cells));

    public static List<AntennaRow> OfCase(string name, int number) => All(name).FindAll(row => row["case"] == number);

    public string Text(string column) => cells[column];

    public int Index(string column) => (int)this[column];

    /// <summary>The columns such as h0_re, h0_im and h1_re, as far as they are filled.</summary>
    public Complex[] Vector(string name) =>
        [
            .. Enumerable
                .Range(0, cells.Count)
                .TakeWhile(m => cells.GetValueOrDefault($"{name}{m}_re", "") != "")
                .Select(m => new Complex(this[$"{name}{m}_re"], this[$"{name}{m}_im"])),
        ];
}
