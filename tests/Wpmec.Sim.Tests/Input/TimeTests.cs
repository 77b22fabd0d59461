using System.Globalization;

namespace Wpmec.Sim.Tests;

/// <summary>Rows are parted by bars. Each is a request, and the result is the slot of each in turn.</summary>
internal sealed class TimeTests : DataSandbox
{
    private const string Typical = "typical_year: true";
    private const string Written = "time_order: written";

    [TestCase("d,c|2020-02-28,23:00|2020-02-28,24:00|2020-02-29,1:00:00", "time_column: [d, c]", "0 1 2")]
    [TestCase("d,hour|2020-02-28,23|2020-02-28,24|2020-02-29,2", "time_column: [d, hour]", "0 1 3")]
    [TestCase("d,n|2020-02-28,1380|2020-02-29,60", "time_column: [d, n], time_unit: 1 min", "0 2")]
    [TestCase("Day,Month,Year,Hour|1,2,2020,23.0|2,2,2.02e+03,1.0", "time_column: [Day, Month, Year, Hour]", "0 2")]
    [TestCase("a,b,c,d,e|1999,12,31,23,60|1999,12,31,24,60|2000,1,1,1,60", "time_column: [1, 2, 3, 4, 5]", "0 1 2")]
    [TestCase("Year,DOY,MST|2018,9,2300|2018,10,0|2018,10,100", "time_column: [Year, DOY, MST], time_format: '%Y %j %H%M'", "0 1 2")]
    [TestCase("Year,Month,Day,Hour|2020,1,1,1|2020,1,1,2|2020,1,1,4", "time_column: [1, 2, 3, 4], start: 2020 1 1 0", "1 2 4")]
    [TestCase("time|2020-12-31T23:00Z|2020-12-31T24:00:00Z|2021-01-01T00:24:00-01:00", "", "0 1 2")]
    [TestCase("time|2020-03-01T00:00/PT1H|PT2H/2020-03-01T03:00|2020-03-01T03:00/2020-03-01T04:00", "", "0 1 3")]
    [TestCase("time|2020/03/01 00:00/2020/03/01 02:00|2020/03/01 02:00/2020/03/01 03:00", "", "0 2")]
    [TestCase("time|1996-02-28 23:00|1996-02-28 24:00|1990-03-01 01:00", Typical, "0 1 2")]
    [TestCase("time|1996-02-28 23:00|1996-02-29 00:00|1990-03-01 01:00", Typical, "0 1 2")]
    [TestCase("time|1996-02-28 23:00-05:00|1990-03-01 00:00-05:00", Typical, "0 1")]
    [TestCase("time|1996-02-28|1996-02-29|1990-03-01", Typical, "0 24 48")]
    [TestCase("time|1980-12-31 22:00|1980-12-31 23:00|1981-01-01 00:00", Typical, "0 1 2")]
    [TestCase("time|2015-01-31 23:00|2009-02-01 00:00", Typical + ", start: 2000-01-31 21:00", "2 3")]
    [TestCase("time|2019-12-31 23:00|2020-01-01 00:00|2020-01-01 02:00", "", "0 1 3")]
    [TestCase("time|1899-12-31 23:00:00|1899-12-31 01:00:00", "start: '22:00:00'", "1 3")]
    [TestCase("d,c|2020-02-28 00:00:00,1899-12-31 22:00:00|2020-02-28 00:00:00,1900-01-01 00:00:00", "time_column: [d, c]", "0 2")]
    [TestCase("time|22:00:00|23:30:00|00:10:00|02:00:00", "", "0 1 2 4")]
    [TestCase("time|23:00|24:00|01:00|12:00|23:00|00:00", "time_format: '%R'", "0 1 2 13 24 25")]
    [TestCase("time|23:00|01:00|02:00", "time_format: '%R', start: '00:00'", "- 1 2")]
    [TestCase("time|Sat 23:00|Sun 23:00|Mon 01:00", "time_format: '%a %R'", "0 24 26")]
    [TestCase("time,device|23:00,a|00:00,b|01:00,a|02:00,b", "time_format: '%R'", "0 1 2 3")]
    [TestCase("time,device|23:00,a|01:00,a|23:00,b|02:00,b", "time_format: '%R'", "0 2 0 3")]
    [TestCase("time,device|00:00,a|23:00,a|00:00,b|23:00,b", "time_format: '%R'", "0 23 0 23")]
    [TestCase("time|06:00|18:00|06:00", "time_format: '%R', " + Written, "0 12 24")]
    [TestCase("time|23|24|1|2", "time_unit: 1 h, " + Written, "0 1 2 3")]
    [TestCase("time|2023-10-29 01:00|2023-10-29 02:00|2023-10-29 02:00|2023-10-29 03:00", Written, "0 1 2 3")]
    [TestCase("time,device|5,a|5,b|6,a|6,b|0,a|0,b", "time_unit: 1 h, " + Written, "0 0 1 1 2 2")]
    [TestCase("time|2|1|0", "time_unit: 1 h", "2 1 0")]
    [TestCase("time|1|2|0", "time_unit: 1 h, time_order: any", "1 2 0")]
    [TestCase("time|23:00|01:00", "time_format: '%R', time_order: any", "22 0")]
    public void Times_are_read_without_a_warning(string rows, string options, string slots)
    {
        var yaml = Log(rows, options);

        Assert.That(SlotsOfRows(yaml, slots.Split(' ').Length), Is.EqualTo(slots));
        Assert.That(Warnings(yaml), Is.Empty);
    }

    [TestCase("time|5|6|0|1", "time_unit: 1 h", "t.csv:4:1: the time goes back by 21600 s here")]
    [TestCase("time|06:00|18:00|06:00|18:00", "time_format: '%R'", "t.csv:4:1: the time goes back")]
    [TestCase("time|23:59:58|00:00:00|23:59:59|00:00:01", "", "t.csv:3:1: the time goes back")]
    [TestCase("time,device|23:00,a|01:00,b", "time_format: '%R'", "t.csv:3:1: the clock may have gone round")]
    [TestCase("time|2023-10-29 02:00|2023-10-29 02:30|2023-10-29 02:00", "", "t.csv:4:1: the time goes back by 1800 s")]
    [TestCase("time|2023-10-29 01:00|2023-10-29 02:00|2023-10-29 02:00", "", "t.csv:4:1: this hour comes twice")]
    [TestCase("time|2010-01-31 23:00|2009-02-01 00:00", "", "typical_year: true")]
    public void A_time_that_goes_back_is_not_sorted_in_silence(string rows, string options, string warning) =>
        Assert.That(Warnings(Log(rows, options)), Does.Contain(warning).And.Contain("time_order: written"));

    [TestCase("time|2009-01-31 23:00|2015-02-01 00:00", "", "set typical_year: true")]
    [TestCase("time|2015-01-31 23:00|2015-02-01 00:00|2009-02-01 01:00|2009-02-01 02:00", "", "set typical_year: true")]
    [TestCase("time|1|2", Typical, "typical_year needs dates")]
    [TestCase("Year,DOY,MST|2018,1,1", "time_column: [Year, DOY, MST]", "it is not clear what Year and DOY and MST each hold")]
    [TestCase("d,n|2020-02-28,1380", "time_column: [d, n]", "t.csv:2:1: d and n: '2020-02-28 1380' is not a time")]
    [TestCase("d,c|2020-02-28,", "time_column: [d, c]", "c is empty")]
    [TestCase("time|2020-03-01T24:30", "", "is not a time")]
    [TestCase("time|2020-03-02/2020-03-01", "", "is not a time")]
    [TestCase("time|2020-03-01/P1M", "", "is not a time")]
    [TestCase("time|12:30", "", "give its time_format")]
    [TestCase("time|1", "time_column: []", "names no column")]
    public void An_unclear_time_is_refused(string rows, string options, string message) =>
        Assert.That(Refused(Log(rows, options)), Does.Contain(message));

    [Test]
    public void A_whole_typical_year_has_each_hour_once([Values] bool isStampedAtTheEnd)
    {
        int[] years = [1988, 1996, 1990, 1980, 1986, 1989, 1981, 2001, 2003, 1980, 1994, 1980];
        var hours = Enumerable.Range(0, 8760).Select(hour => new DateTime(2001, 1, 1).AddHours(hour));
        var stamps = hours.Select(at => at.AddYears(years[at.Month - 1] - 2001).AddHours(isStampedAtTheEnd ? 1 : 0));
        Write("t.csv", "time,p_w\n" + string.Concat(stamps.Select((at, k) => Invariant($"{at:s},{k}\n"))));
        const string Yaml = "slots: 8760\ntiming: {slot: 1 h}\ndevices: {count: 1}\nambient: {type: log, file: t.csv, power_column: p_w";

        Assert.That(Refused(Yaml + "}"), Does.Contain("typical_year"));
        Assert.That(Observe($"{Yaml}, {Typical}}}", (_, _) => { })["ambient_j"], Is.EqualTo(3600.0 * 8759 * 8760 / 2));
        Assert.That(Warnings($"{Yaml}, {Typical}}}"), Is.Empty);
    }

    [TestCase("2020-03-01", 365)]
    [TestCase("2020-03-15", 365)]
    [TestCase("2019-01-01", 1100)]
    public void Real_years_are_not_taken_for_a_typical_one(string first, int days)
    {
        var dates = Enumerable.Range(0, days).Select(day => DateTime.Parse(first, CultureInfo.InvariantCulture).AddDays(day));
        Write("t.csv", "time,p_w\n" + string.Concat(dates.Select(at => Invariant($"{at:s},1\n"))));

        Assert.That(Warnings("slots: 48\ntiming: {slot: 1 h}\nambient: {type: log, file: t.csv, power_column: p_w}"), Is.Empty);
    }

    /// <summary>Each row's size is a bit of its own.</summary>
    private string Log(string rows, string options)
    {
        Write("t.csv", string.Concat(rows.Split('|').Select((row, k) => $"{row},{(k == 0 ? "bits" : 1 << (k - 1))}\n")));
        return "slots: 50\ntiming: {slot: 1 h}\ndevices: {count: 1}\n"
            + $"arrivals: {{type: log, file: t.csv, size_column: bits, length: 9000, fold: true, {options}}}";
    }

    private string SlotsOfRows(string yaml, int count)
    {
        var bits = Array.ConvertAll(Arrivals(yaml).Split(' '), text => int.Parse(text, CultureInfo.InvariantCulture));
        var slots = Enumerable.Range(0, count).Select(row => Array.FindIndex(bits, sum => (sum >> row & 1) == 1));
        return string.Join(' ', slots.Select(slot => slot < 0 ? "-" : $"{slot}"));
    }
}
