using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Tests;

internal sealed class TraceTests : Sandbox
{
    private const string System = "slots: 2\naccess_points: {count: 1}\ndevices: {count: 2}\n";
    private const string Clean = "slot,device,ap,uplink,downlink\n0,0,0,0.001,0.01\n0,1,0,0.1,0\n1,0,0,1e-05,0.0001\n1,1,0,0.01,0.001\n";

    private static readonly double[] Gains = [0.001, 0.1, 0.01, 0, 1e-5, 0.01, 1e-4, 0.001];

    private static IEnumerable<TestCaseData> Forms()
    {
        var rows = Clean.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        using var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            zip.Write(Encoding.UTF8.GetBytes(Clean));
        }

        (string Name, string Text)[] written =
        [
            ("semicolons and decimal commas", "sep=;\r\n" + Clean.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n")),
            ("tabs", Clean.Replace(',', '\t')),
            ("aligned spaces", "  " + Clean.Replace(",", "   ").Replace("\n", " \n ")),
            ("a pandas index and spaces", string.Concat(rows.Select((row, k) => $"{(k == 0 ? "" : k + 6)} {row.Replace(',', ' ')}\n"))),
            ("quotes", string.Concat(rows.Select(row => $"\"{row.Replace(",", "\",\"")}\"\r"))),
            ("a title that names the columns", "Gains by slot device ap, March\n\n# measured, indoors\n" + Clean),
            (
                "NumPy",
                "# "
                    + rows[0]
                    + "\n"
                    + string.Concat(
                        rows.Skip(1)
                            .Select(row =>
                                string.Join(' ', row.Split(',').Select(cell => Number(cell).ToString("e18", CultureInfo.InvariantCulture)))
                                + "\n"
                            )
                    )
            ),
            (
                "a pandas index and a note",
                string.Concat(rows.Select((row, k) => k == 0 ? $",{row},note\n" : $"{k + 6},{row},\"a, \"\"b\"\"\nc\"\n"))
            ),
            (
                "other order and case",
                string.Concat(rows.Select(row => string.Join(", ", row.ToUpperInvariant().Split(',').Reverse()) + "\n"))
            ),
            ("rows reversed and empty", string.Join("\n,,,,\n\n", rows.Skip(1).Reverse().Prepend(rows[0]))),
            ("from 1", "slot,device,ap,uplink,downlink\n1.0,1,1,0.001,0.01\n1,2,1,0.1,0\n2,1,1,1e-05,0.0001\n2,2,1,0.01,0.001"),
            ("decibels", "slot,device,ap,Uplink dB,downlink_db\n0,0,0,-30,-20\n0,1,0,-10,-Inf\n1,0,0,-50,-40\n1,1,0,−20,-30"),
        ];
        return written
            .Select(form => (form.Name, Bytes: Encoding.UTF8.GetBytes(form.Text)))
            .Concat([
                ("gzip", zipped.ToArray()),
                ("Excel's Unicode text", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean.Replace(',', '\t'))]),
            ])
            .Select(form => new TestCaseData(form.Item2).SetArgDisplayNames(form.Item1));
    }

    [TestCaseSource(nameof(Forms))]
    public void An_ordinary_form_gives_the_right_gains_in_any_locale(byte[] bytes)
    {
        Write("t.csv", bytes);
        foreach (var culture in new[] { "de-DE", "tr-TR", "en-US" })
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);

            Assert.That(GainsOf(""), Is.EqualTo(Gains));
        }
    }

    [Test]
    public void Received_power_becomes_gain_with_the_transmit_power()
    {
        Write("t.csv", "slot,device,ap,uplink_dbm,downlink_dbm\n0,0,0,-10,10\n0,1,0,10,-inf\n1,0,0,-30,-10\n1,1,0,0,0");

        Assert.That(GainsOf(", transmit_power: 20 dBm, downlink_transmit_power: 1 W"), Is.EqualTo(Gains).Within(1e-12).Percent);
        Assert.That(Refusal(System + "channel: {type: trace, file: t.csv}").Single(), Does.Contain("give the transmit_power"));
    }

    [TestCase(
        "channel",
        "1,1,0,0.01,0.001\n",
        "1,1,0,0.01,0.001\n0,1,0,1,1\n",
        "t.csv:6:1: duplicate row for slot 0, device 1, AP 0, first given at line 3"
    )]
    [TestCase("channel", "1,0,0,1e-05,0.0001\n", "", "t.csv:4:1: there is a gap: the row for slot 1, device 0, AP 0 is missing")]
    [TestCase("channel", "1,1,0,", "1000000000,1,0,", "t.csv:5:1: there is a gap")]
    [TestCase("channel", "0.1,", "-0.1,", "t.csv:3:7: uplink: '-0.1' is a negative gain")]
    [TestCase("channel", "0.1,", "NaN,", "t.csv:3:7: uplink: 'NaN' is not a finite number")]
    [TestCase("channel", "0.1,", ",", "t.csv:3:7: uplink is empty")]
    [TestCase("channel", "0.1,0\n", "0,1,0\n", "t.csv:3:11: this row has 6 cells, but the header has 5; decimal commas need semicolons")]
    [TestCase("channel", "1,1,0,", "1,2,0,", "t.csv:5:1: there is no device 2: the scenario has 2")]
    [TestCase("channel", "1,1,0,", "1,0.5,0,", "t.csv:5:3: device: '0.5' is not an index")]
    [TestCase("channel", "device", "node", "t.csv:1:1: the header has no column 'device'")]
    [TestCase("channel", "1,0,0,1e-05,0.0001\n1,1,0,0.01,0.001\n", "", "t.csv:3:1: the trace is shorter than the run")]
    [TestCase("channel", Clean, "slot,device,ap,uplink,downlink\n0,0,0,1,1\n1,0,0,1,1", "t.csv:2:1: the last device in the trace is 0")]
    [TestCase("arrivals", Clean, "slot,device,bits\n1,1,5\n2,1,5", "t.csv:2:1: the indexes could count from 0 or from 1")]
    [TestCase("arrivals", Clean, "slot;device;bits\n0;0;1.500\n1;1;900", "t.csv:2:5: '1.500' is ambiguous")]
    [TestCase("arrivals", Clean, "slot,device,bits\n0,0,\"1,500\"\n1,1,900", "t.csv:2:6: '1,500' is ambiguous")]
    [TestCase(
        "arrivals",
        Clean,
        "slot;device;bits\n0;0;0,5\n1;1;1.500",
        "t.csv:3:5: bits: '1.500' has a '.', but earlier numbers have a ','"
    )]
    [TestCase(
        "scheduler",
        Clean,
        "slot,action,device,frequency,power\n1,compute,0,1e8,0.001",
        "t.csv:2:17: power: '0.001' has no meaning for compute"
    )]
    [TestCase("scheduler", Clean, "slot,action\n0,sleep", "t.csv:2:3: action: 'sleep' is not an action")]
    public void A_flaw_is_named_at_its_line(string kind, string part, string replacement, string message)
    {
        Write("t.csv", Clean.Replace(part, replacement));

        Assert.That(Refusal($"{System}{kind}: {{type: trace, file: t.csv}}").Single(), Does.StartWith(message));
    }

    [TestCase("1,1,5\n2,2,7", "", "5 0 0 7 5 0")]
    [TestCase("1,1,5", ", first_index: 0", "0 0 0 5 0 0")]
    [TestCase("0,1,5", ", length: 2", "0 5 0 0 0 5")]
    public void Missing_arrival_rows_mean_none_and_a_trace_can_repeat(string rows, string options, string bits)
    {
        Write("t.csv", "slot,device,bits\n" + rows);

        Assert.That(Arrivals($"{{type: trace, file: t.csv, repeat: true{options}}}"), Is.EqualTo(bits));
    }

    [TestCase(
        "time,device,bytes\n2024-03-01T12:00:00.020Z,b,1\n2024-03-01T13:00:00+01:00,a,2\n2024-03-01T12:00:00.009999999Z,a,3",
        "size_column: bytes",
        "40 0 0 0 0 8"
    )]
    [TestCase(
        "t;size\n1700000000,03;1\n1700000000,01;2\n1700000000,02;3",
        "time_column: t, size_column: size, size_unit: 1 kb",
        "2000 0 0 3000 1000 0"
    )]
    [TestCase("time,bits,node\n15,4,2\n25,5,1\n2,9,1", "size_column: bits, device_column: node, time_unit: 1 ms, start: 5", "0 0 0 4 5 0")]
    [TestCase("Time (ms),bits,device\n0,4,n10\n25,5,n2", "size_column: bits, time_column: Time (ms)", "0 4 0 0 5 0")]
    public void A_request_log_is_binned_into_slots(string log, string options, string bits)
    {
        Write("t.csv", log);

        Assert.That(Arrivals($"{{type: log, file: t.csv, {options}}}"), Is.EqualTo(bits));
    }

    [TestCase("time,bits\n01/02/2024,1", "bits", "t.csv:2:1: time: '01/02/2024' is not a time")]
    [TestCase(
        "time,bits\n2024-01-01 10:00,1\n2024-01-01T10:00Z,1",
        "bits",
        "t.csv:3:1: time: '2024-01-01T10:00Z' is a date with a time zone"
    )]
    [TestCase("time,size\n0,1", "size", "could be in bits or bytes")]
    [TestCase("time,bits,device\n0,1,a\n1,1,b\n2,1,c", "bits", "t.csv:4:1: the log names 3 devices")]
    public void An_unclear_log_is_refused(string log, string column, string message)
    {
        Write("t.csv", log);

        Assert.That(Refusal($"{System}arrivals: {{type: log, file: t.csv, size_column: {column}}}").Single(), Does.Contain(message));
    }

    [Test]
    public void A_trace_is_read_once_for_a_whole_sweep()
    {
        Write("t.csv", Clean);
        var runs = RunPlan.Of(Load(System + "channel: {type: trace, file: t.csv}\nsweep: {scheduler: [lco, fo], slots: [1, 2]}"));
        File.Delete(PathOf("t.csv"));

        Assert.That(runs.Select(run => run.Execute(null, null, default)["harvested_j"]), Has.Exactly(4).Positive);
    }

    [Test]
    public void Replayed_uploads_keep_the_order_of_the_file_and_a_broken_decision_fails_the_run()
    {
        const string Yaml = System + "scheduler: {type: trace, file: t.csv, length: 2}";
        Write("t.csv", "slot,action,device,ap,frequency,power,duration\n0,upload,1,0,NaN,0,0.004\n0,Upload,0,0,,0,0.004");
        Assert.That(Observe(Yaml).Of(Phase.Upload).Select(upload => upload.Device), Is.EqualTo(new[] { 1, 0 }));

        File.AppendAllText(PathOf("t.csv"), "\n0,wpt,,0,,1,0.004");
        Wpmec("run", Write("s.yaml", Yaml)).Exited(1, "scheduler 'trace', slot 0", "an overrun of 0.002 s");
    }

    private double[] GainsOf(string options) =>
        [.. Observe($"{System}channel: {{type: trace, file: t.csv{options}}}").Gains.SelectMany(slot => slot.Uplink.Concat(slot.Downlink))];

    private string Arrivals(string model) =>
        string.Join(' ', Observe($"slots: 3\ndevices: {{count: 2}}\narrivals: {model}").Bits.SelectMany(slot => slot.Arrived));
}
