using System.Globalization;
using System.Text;

namespace Wpmec.Sim.Tests;

internal sealed class ScenarioFormTests : Sandbox
{
    private const string Clean =
        "slots: 300\ntiming: {slot: 0.01}\ndevices:\n  - {count: 2, battery_capacity: 0.00005}\n  - {count: 3, battery_capacity: 0.00005}\nscheduler: {type: myopic, V: 300}\n";

    private static readonly string Micro = Clean.Replace("0.00005", "50 µJ") + "# café\n";

    private static IEnumerable<TestCaseData> Forms()
    {
        (string Name, byte[] Bytes)[] encoded =
        [
            ("UTF-8 with a mark", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Micro)]),
            ("UTF-16", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Micro)]),
            ("UTF-16 big-endian without a mark", Encoding.BigEndianUnicode.GetBytes(Micro)),
            ("Windows-1252", Encoding.Latin1.GetBytes(Micro)),
        ];
        (string Name, string Text)[] written =
        [
            ("CRLF", Clean.Replace("\n", "\r\n")),
            ("CR", Clean.Replace('\n', '\r')),
            ("capitals", Clean.ToUpperInvariant()),
            ("exponent", Clean.Replace("300", "3e2")),
            ("underscore", Clean.Replace("300", "3_00")),
            ("leading zero", Clean.Replace("300", "0300")),
            ("unit without a space", Clean.Replace("0.01", "10ms")),
            ("no-break spaces", Clean.Replace(" 0.01", "\u00A010\u00A0ms")),
            ("Greek mu", Clean.Replace("0.00005", "50 μJ")),
            ("u for micro", Clean.Replace("0.00005", "50uJ")),
            ("markers and blank tabs", $"---\n\t\n{Clean}\t# end\n...\n"),
            (
                "merge keys",
                "x-kind: &kind {count: 2, battery_capacity: 50 uJ}\nslots: &n 300\ndevices: [*kind, {count: 3, <<: *kind}]\nscheduler: {type: myopic, v: *n}"
            ),
            (
                "JSON with tabs",
                "{\n\t\"slots\":300,\n\t\"devices\": [{\"count\": 2, \"battery_capacity\": \"50 uJ\"}, {\"count\": 3, \"battery_capacity\": 5e-05}],\n\t\"scheduler\": {\"type\": \"myopic\", \"V\": 300.0}\n}"
            ),
        ];
        return encoded
            .Concat(written.Select(form => (form.Name, Bytes: Encoding.UTF8.GetBytes(form.Text))))
            .Select(form => new TestCaseData(form.Bytes).SetArgDisplayNames(form.Name));
    }

    [TestCaseSource(nameof(Forms))]
    public void An_ordinary_form_gives_the_clean_files_run_in_any_locale(byte[] bytes)
    {
        var expected = RunPlan.Of(Load(Clean))[0].Key;
        foreach (var culture in new[] { "de-DE", "tr-TR", "en-US" })
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);

            Assert.That(RunPlan.Of(ScenarioLoader.Load(Write("form.yaml", bytes), new LoadOptions()))[0].Key, Is.EqualTo(expected));
        }
    }

    [Test]
    public void The_program_writes_the_same_bytes_in_any_locale([Values("de_DE.UTF-8", "tr_TR.UTF-8")] string locale)
    {
        Write("s.yaml", Micro.ToUpperInvariant().Replace("ΜJ", "µJ") + "SWEEP: {TIMING.SWITCH_TIME: [0.5 ms, 1.5 ms]}");
        var plain = Wpmec("run", "s.yaml", "--out", "plain").Succeeded();
        Environment["LC_ALL"] = Environment["LANG"] = locale;

        Assert.That(Wpmec("run", "s.yaml", "--out", "local").Succeeded().Output, Is.EqualTo(plain.Output));
        Assert.That(
            Read("local/summary.csv") + Read("local/report.html"),
            Is.EqualTo(Read("plain/summary.csv") + Read("plain/report.html"))
        );
    }

    [TestCase("20 dBm", Unit.Watts, 0.1)]
    [TestCase("−60dbm", Unit.Watts, 1e-9)]
    [TestCase("3 mW", Unit.Watts, 0.003)]
    [TestCase("3 MW", Unit.Watts, 3e6)]
    [TestCase("2 kb", Unit.Bits, 2000)]
    [TestCase("2 kB", Unit.Bits, 16_000)]
    [TestCase("1.5 Mbit", Unit.Bits, 1.5e6)]
    [TestCase("-30 dB", Unit.Gain, 1e-3)]
    [TestCase("51 %", Unit.Fraction, 0.51)]
    [TestCase("220 mAh at 3 V", Unit.Joules, 2376)]
    [TestCase("220mAh @ 3.0V", Unit.Joules, 2376)]
    [TestCase("1 mWh", Unit.Joules, 3.6)]
    [TestCase("0.5 ghz", Unit.Hertz, 5e8)]
    [TestCase("36 km/h", Unit.MetresPerSecond, 10)]
    [TestCase("1.014 1/mW", Unit.PerWatt, 1014)]
    [TestCase(".5e1 cm", Unit.Metres, 0.05)]
    public void A_unit_converts_exactly(string text, Unit unit, double value) =>
        Assert.That(Quantity.Read(text).In(unit), Is.EqualTo(value));

    [Test]
    public void Percentages_of_the_slot_and_of_the_battery_are_understood()
    {
        var settings = Settings("timing: {download_window: 10%, slot: 20 ms}\ndevices: {initial_energy: 25%}");

        Assert.That((settings.Timing.DownloadWindowSeconds, settings.Devices[0].InitialJoules), Is.EqualTo((0.002, 0.0005)));
    }

    [Test]
    public void An_empty_file_is_the_papers_set_up() =>
        Assert.That(
            RunPlan.Of(Load("# nothing"))[0].Key,
            Is.EqualTo(RunPlan.Of(ScenarioLoader.Load(Repository.PathOf("scenarios/paper/default.yaml"), new LoadOptions()))[0].Key)
        );
}
