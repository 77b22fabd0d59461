using System.Globalization;
using System.Text;

namespace Wpmec.Sim.Tests;

internal sealed class TableFormTests : DataSandbox
{
    private const string ByNumbers = "time_column: 1, size_column: 2, size_unit: 1 b";

    [TestCase("0,5\n1,2\n2,7", ByNumbers, "5 2 7")]
    [TestCase("My log\n# by hand\n\n0;5\n1;2,5\n2;7", ByNumbers, "5 2.5 7")]
    [TestCase("Site A, indoors\n0,5,x\n2,7,y", ByNumbers, "5 0 7")]
    [TestCase("0,5,2d\n1,6,3d\n2,7,2d", ByNumbers + ", where: {3: 2d}", "5 0 7")]
    [TestCase("0,5,a;b,1\n2,7,c,1", "time_column: 1, size_column: 2, size_unit: 1 b, device_column: 4", "5 0 7")]
    [TestCase("t size\n0 5\n 2\t7 ", ByNumbers, "5 0 7")]
    [TestCase("t,size_bytes\n0,5\n2,7", "time_column: 1, size_column: 2", "40 0 56")]
    [TestCase("t,size\n0,5\n2,7", "time_column: t, size_column: 2, size_unit: 1 Kib", "5120 0 7168")]
    [TestCase(",0,1\n7,0,5\n8,2,7", "time_column: 0, size_column: 1, size_unit: 1 b", "5 0 7")]
    [TestCase("1,2\n2,5\n3,7", ByNumbers + ", header: false", "2 5 7")]
    [TestCase("1st,2nd\n0,5\n2,7", ByNumbers + ", header: true", "5 0 7")]
    [TestCase("0,-\n0,5\n1,N/A\n1,\nNaN,1\n1\n2,7", ByNumbers + ", missing: skip", "5 0 7")]
    [TestCase("0,5,a,1.0\n1,6,b,1\n1,4,A,2\n2,7,c,1e0", ByNumbers + ", where: {3: [a, c], 4: 1}", "5 0 7")]
    [TestCase("0,5,9007199254740993\n1,6,9007199254740992\n2,7,9007199254740993", ByNumbers + ", where: {3: 9007199254740993}", "5 0 7")]
    [TestCase("time,gro\u0308\u00DFe_bits\n0,5\n2,7", "size_column: Gr\u00F6\u00DFe bits", "5 0 7")]
    public void A_form_of_table_is_read(string text, string options, string bits)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

        Assert.That(Arrivals(Log(text, options)), Is.EqualTo(bits));
    }

    [TestCase(
        "0,5\n2,7",
        "time_column: 1, size_column: 3",
        "there is no column 3, counting from 1; the table has 2 columns and no header; mend size_column"
    )]
    [TestCase("0,5\n2,7,5", ByNumbers, "t.csv:2:5: this row has 3 cells, but the first has 2")]
    [TestCase("0,5\n2,x", ByNumbers, "t.csv:2:3: column 2: 'x' is not a number")]
    [TestCase(
        "when,size\n0,5",
        "size_column: bits",
        "t.csv:1:1: the header has no column 'time'; its columns are 'when', 'size'; name the right one with time_column"
    )]
    [TestCase(
        "time,bits\n0,5",
        "size_column: bits, where: {kind: a}",
        "no column 'kind'; its columns are 'time', 'bits'; name the right one in where"
    )]
    [TestCase("time,bits\n0,5", "size_column: bits, where: [a]", "where needs columns")]
    [TestCase("time,bits\n0,5", "size_column: bits, columns: {devise: 1}", "did you mean 'device'?")]
    [TestCase("time,bits\n0,5", "size_column: bits, sheet: 1", "sheet is for a workbook")]
    [TestCase("time,bits\n0,-", "size_column: bits, missing: skip", "every row lacks a value")]
    [TestCase("time,bits,device\n0,5,7", "size_column: bits, first_index: 0", "there is no device 7")]
    [TestCase("time,bits\n0,5", "size_column: bits, time_format: '%Y-%M-%d %H:%M'", "%m is the month")]
    [TestCase("time,bits\n0,5", "size_column: bits, time_format: '%Q'", "unknown code")]
    [TestCase("time,bits\n20240229,5\n20240301,5", "size_column: bits", "time_format: \"%Y%m%d\"")]
    public void An_unclear_table_is_refused(string text, string options, string message) =>
        Assert.That(Refused(Log(text, options)), Does.Contain(message));

    [TestCase("1,2\n2,5\n4,7", ByNumbers, "header: true or false")]
    [TestCase("# runs 1 2\n0 0 5\n2 2 7", ByNumbers, "header: true or false")]
    [TestCase("time,bits,Node ID\n0,5,a\n2,5,a", "size_column: bits", "the column 'node_id' names their devices")]
    [TestCase("time,bits,DevEUI\n0,5,a\n2,5,a", "size_column: bits", "the column 'deveui' names their devices")]
    [TestCase("time,bits,PINGSTDEV,std_dev,deviation\n0,5,1,1,1\n2,5,1,1,1", "size_column: bits", null)]
    [TestCase("time,bits\n20240230,5\n20240232,5", "size_column: bits", null)]
    [TestCase("time,bits\n1700000000000,5\n1700000000002,5", "size_column: bits", "time_unit, such as 1 ms")]
    public void A_doubt_and_only_that_is_a_warning(string text, string options, string? warning) =>
        Assert.That(Warnings(Log(text, options)), warning is null ? Is.Empty : Does.Contain(warning));

    [TestCase("%d/%m/%Y %H:%M", "1/3/2024 9:05", "2024-03-01T09:05:00")]
    [TestCase("%D %I:%M:%S %p", "02/29/24 12:00:01.25 AM", "2024-02-29T00:00:01.25")]
    [TestCase("%a, %d %b %Y %T %z", "Fri, 01 Mar 2024 00:30:00 +0130", "2024-02-29T23:00:00")]
    [TestCase("%B %e %Y %T.%f %Z", "MARCH  1 2024 10:00:00 UTC", "2024-03-01T10:00:00")]
    [TestCase("%Y%j%H%M%S%f", "2024061120000123", "2024-03-01T12:00:00.123")]
    [TestCase("%F %R", "2024-02-29 24:00", "2024-03-01T00:00:00")]
    [TestCase("%s", "1709251200.5", "2024-03-01T00:00:00.5")]
    [TestCase("%F", "2023-02-29", null)]
    [TestCase("%F", "2024-03-01 10:00", null)]
    [TestCase("%H%M%S", "10203", null)]
    [TestCase("%m/%d/%Y", "13/01/2024", null)]
    [TestCase("%d/%m/%Y", "01/03/24", null)]
    public void Strftime_codes_are_read(string format, string text, string? iso) =>
        Assert.That(
            new TimeFormat(format).Read(text),
            Is.EqualTo(iso is null ? null : (decimal?)DateTime.Parse(iso, CultureInfo.InvariantCulture).Ticks / TimeSpan.TicksPerSecond)
        );

    [Test]
    public void Names_decompose_as_the_platform_does_it()
    {
        var letters = Enumerable.Range(0xC0, 0xD7A4 - 0xC0).Select(code => $"{(char)code}").Append("e\u0302\u0323 \u00EA\u0323").ToList();

        // The table is of Unicode 14, which later versions add to only beyond this range.
        Assert.That(letters.Where(letter => Unicode.Decomposed(letter) != letter.Normalize(NormalizationForm.FormD)), Is.Empty);
        Assert.That(Unicode.Decomposed("\u00E9"), Is.EqualTo("e\u0301"));
    }

    [TestCase("10,9,11", "", "2 1 4")]
    [TestCase("0,1,2,3,4", ", fold: true", "9 18 4")]
    [TestCase("2,0", ", fold: true", "2 0 1")]
    [TestCase("70,70.0,8", "", "4 3 0")]
    public void Numbers_that_cannot_be_indexes_are_names(string names, string options, string bits)
    {
        Write("t.csv", "time,device,bits\n" + string.Concat(names.Split(',').Select((name, k) => $"0,{name},{1 << k}\n")));

        Assert.That(Arrivals($"{Network(1, 3)}arrivals: {{type: log, file: t.csv, size_column: bits{options}}}"), Is.EqualTo(bits));
    }

    [Test]
    public void Traces_take_the_table_options_too()
    {
        Write("t.txt", "0 0 0 -10 a\n0 0 0 -30 b\n1 0 0 -20 a\n");
        const string Channel =
            "channel: {type: trace, file: t.txt, columns: {slot: 1, device: 2, ap: 3, gain: 4}, gain_unit: dB, where: {5: a}}";

        Assert.That(Gains(Network(2, 1) + Channel), Is.EqualTo(new[] { 0.1, 0.01 }));
        Assert.That(Gains(Network(2, 1) + Channel, isDownlink: true), Is.EqualTo(new[] { 0.1, 0.01 }));
        Assert.That(
            Arrivals(Network(2, 1) + "arrivals: {type: trace, file: t.txt, columns: {slot: 1, device: 2, bits: 1}, where: {5: a}}"),
            Is.EqualTo("0 1")
        );
    }

    [Test]
    public void A_column_may_be_named_like_a_model_and_be_swept()
    {
        var scenario = Load(
            Log("time,bits,channel\n0,5,37\n0,7,38", "size_column: bits, where: {channel: 37}")
                + "\nsweep: {arrivals.where.channel: [37, 38]}"
        );
        var unswept = Load(Log("time,bits,channel\n0,5,37\n0,7,38", "size_column: bits, where: {channel: 38}"));

        Assert.That(RunPlan.Of(scenario).Select(run => run.Execute(null, null, default)["arrived_bits"]), Is.EqualTo(new[] { 15, 21 }));
        Assert.That(Run(unswept.EffectiveYaml)["arrived_bits"], Is.EqualTo(21));
    }

    private string Log(string text, string options)
    {
        Write("t.csv", text);
        return $"{Network(3, 1)}arrivals: {{type: log, file: t.csv, repeat: true, {options}}}";
    }
}
