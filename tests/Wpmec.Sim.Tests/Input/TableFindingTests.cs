using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Tests;

internal sealed class TableFindingTests : DataSandbox
{
    private const string ByNumbers = "time_column: 1, size_column: 2";
    private const string ByNames = "time_column: t, size_column: b";
    private const string Sensors = ByNames + ", device_column: s";
    private const string Dropped = "are left out as comments";
    private const string Kept = "are read as rows";

    [TestCase("SITE,7,north\nPERIOD,1,1,3\n0,5\n2,7", ByNumbers, "5 0 7")]
    [TestCase("SITE,7,north\n0,5\n2,7", ByNumbers + ", header: false", "5 0 7")]
    [TestCase("7,Field,XX\nt,b\n0,5\n2,7", ByNumbers, "5 0 7")]
    [TestCase(" Field\n 37.7 105.9 m v\n 0 1 5\n 2 1 7", "time_column: 1, size_column: 3", "5 0 7")]
    [TestCase("month,year\n1,2018\n2,2007\n3,2009\nt,x,b\n0,1,5\n2,1,7", "time_column: 1, size_column: 3", "5 0 7", "another shape")]
    [TestCase("0,5,120\n1,2\n2,7", ByNumbers, "5 2 7", "has more cells than those below")]
    [TestCase("0,off,b,x\n0,5,a\n2,7,a", ByNumbers + ", where: {3: a}, header: false", "5 0 7")]
    [TestCase("0,5,new,new\n1,2,3,4\n2,7,3,4", ByNumbers, "5 2 7")]
    [TestCase("t,b\n0,5\n2,7\n\nb: bits, as sent, in all\n2 m above ground\n\n(c) 2024", ByNames, "5 0 7")]
    [TestCase("0,5\n2,7\n\nb: bits", ByNumbers + ", missing: skip", "5 0 7")]
    [TestCase("t b\n0 5\n2 7\n\nTaken 2024 in a field", ByNames, "5 0 7")]
    [TestCase("t,b\n0,5\n2,7\nEnd of log", ByNames, "5 0 7", "t.csv:4:1: the table is taken to end above")]
    [TestCase("t,b,k\n0,5,a\n\nPart two\n2,7,a", ByNames + ", where: {k: a}", "5 0 7")]
    [TestCase("t,b\n0,5\n# 2 sensors, 1 gateway\n2,7", ByNames, "5 0 7")]
    [TestCase("t,b\n#0,1\n0,5\n# 1,2\n2,7", ByNames, "5 0 7", Dropped + " (2 in all")]
    [TestCase("#0,1\n0,5\n2,7", ByNumbers, "5 0 7", Dropped)]
    [TestCase("t,b\n0,5\n#1,2\n2,7", ByNames + ", hash_is_comment: true", "5 0 7")]
    [TestCase("s,t,b\n#7,0,5\na,2,7", Sensors, "5 0 7", Kept)]
    [TestCase("s,t,b\n#7,0,5\n%8,2,7", Sensors, "5 0 7", Kept)]
    [TestCase("#7,0,5\na,2,7", "time_column: 2, size_column: 3", "5 0 7", Kept)]
    [TestCase("#7,0,5\n#8,2,7", "time_column: 2, size_column: 3, hash_is_comment: false", "5 0 7")]
    [TestCase("s,t,b\n#door,1,1\na,0,5\na,2,7", Sensors, "5 0 7", Dropped)]
    [TestCase("s,t,b\n12:00:00,0,5\n#12:00:01,1,1\n12:00:02,2,7", ByNames, "5 0 7", Dropped)]
    [TestCase("s,t,b\n#a1,0,5\n#b2,2,7", Sensors, "5 0 7", Kept)]
    [TestCase("s,t,b\n#a,1,1\na,0,5\na,2,7", Sensors, "5 0 7", Dropped)]
    [TestCase("s,t,b\n0,0,5\n#1,1,2\n0,2,7", Sensors, "5 0 7", Dropped)]
    [TestCase("s,t,b\n0,0,5\n#1,1,2\n0,2,7", Sensors + ", hash_is_comment: false", "5 2 7")]
    public void A_table_is_found_among_other_lines(string text, string options, string bits, string? warning = null)
    {
        Assert.That(Arrivals(Log(text, options)), Is.EqualTo(bits));
        Assert.That(Warnings(Log(text, options)), warning is null ? Is.Empty : Does.Contain(warning));
    }

    [TestCase("x,5\n1,2\n2,7", ByNumbers, "t.csv:1:1: column 1: 'x' is not a time")]
    [TestCase("t,b\n0,5\nx,y", ByNames, "t.csv:3:")]
    [TestCase("t,b\n#DIV/0!,5\n2,7", ByNames, "t.csv:2:1: t: '#DIV/0!' is not a time")]
    [TestCase("t,b\n0,5\n2", ByNames, "b is empty")]
    [TestCase("t,b\n0,5\n2,7\n\nTotal,12", ByNames, "'Total' is not a time")]
    [TestCase("t,b\n0,5\n\nSecond day\n2,7", ByNames, "t.csv:4:1: t: 'Second day' is not a time")]
    public void A_faulty_row_is_not_taken_for_a_note(string text, string options, string message) =>
        Assert.That(Refused(Log(text, options)), Does.Contain(message));

    [Test]
    public void Rows_far_below_a_note_are_not_lost() =>
        Assert.That(
            Refused(Log($"t,b\n0,5\n\n{string.Concat(Enumerable.Repeat("A line of notes\n", 30_000))}2,7", ByNames)),
            Does.Contain("t.csv:4:1: this line is not a row, but more rows follow in line 30004")
        );

    [Test]
    public void A_file_past_the_limit_is_refused_before_its_rows_are_kept()
    {
        var yaml = Log("", ByNumbers);
        using var million = new MemoryStream();
        using (var zip = new GZipStream(million, CompressionLevel.Fastest))
        {
            zip.Write(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("0,5\n", 1_000_000))));
        }

        Write("t.csv", [.. Enumerable.Repeat(million.ToArray(), 101).SelectMany(bytes => bytes)]);
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.That(Refused(yaml), Does.Contain("more than 100000000 rows"));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(200e6));
    }

    private string Log(string text, string options)
    {
        Write("t.csv", text);
        return $"{Network(3, 1)}arrivals: {{type: log, file: t.csv, size_unit: 1 b, fold: true, {options}}}";
    }
}
