namespace Wpmec.Sim.Tests;

internal sealed class DataFileTests : Sandbox
{
    private const string Scenario = "plugins: [Sizes.cs]\nslots: 2\ndevices: {count: 1}\narrivals: {type: sizes, file: t.csv}";

    [SetUp]
    public void WritePlugin() =>
        Write(
            "Sizes.cs",
            """
            public sealed record Options
            {
                [Option("file", "A size per slot.")]
                public required DataFile File { get; init; }
            }

            [Model("sizes", "Reads a table.")]
            public sealed class Sizes(Options options) : IArrivals
            {
                private readonly double[] sizes = [.. options.File.ReadRows("slot", "size").Select(row => row.Has("size") ? row.Number("size", Unit.Bits) : 0)];

                public void Draw(long slot, Span<double> bits) => bits.Fill(sizes[slot]);
            }
            """
        );

    [TestCase("My run\r\nSlot;Size\r\n0;1,5\r\n1;2 kB\r\n", 16_001.5)]
    [TestCase("# slot size\n0 7\n1 NaN", 7)]
    public void A_strangers_plugin_reads_tables_and_units_as_the_bundled_ones_do(string table, double bits)
    {
        Write("t.csv", table);

        Assert.That(Run(Scenario)["arrived_bits"], Is.EqualTo(bits));
    }

    [Test]
    public void Its_errors_name_the_cell()
    {
        Write("t.csv", "slot,size\n0,1\n1,2 W");

        Assert.That(Refusal(Scenario).Single(), Does.Contain("t.csv:3:3: size: "));
    }

    [Test]
    public void It_gains_the_table_options_by_deriving_from_them()
    {
        Write(
            "Sizes.cs",
            Read("Sizes.cs").Replace("record Options", "record Options : TableOptions").Replace("ReadRows(", "ReadRows(options, ")
        );
        Write("t.csv", "0,5,a\n0,6,b\n1,7,a");

        Assert.That(Run(Scenario.Replace("t.csv", "t.csv, columns: {slot: 1, size: 2}, where: {3: a}"))["arrived_bits"], Is.EqualTo(12));
    }
}
