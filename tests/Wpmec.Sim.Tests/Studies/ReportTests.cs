using System.Text.Json;
using System.Xml.Linq;

namespace Wpmec.Sim.Tests;

internal sealed class ReportTests : Sandbox
{
    private const string Hostile = """
        name: "<script>document.title='x'</script>"
        slots: 60
        replications: 2
        devices: {count: 4}
        record: [slots, devices, events]
        events: {first_slot: 30, slots: 3}
        sweep:
          arrivals.scale: [0.5, 30]
          scheduler: [{label: "<script>alert(1)</script>"}, {type: lco, label: "=1+1"}, {type: fo, label: "a b; $(x) x_{1}"}]
        """;

    [Test]
    public void Users_text_stays_text_in_files_and_the_report_can_be_drawn_again_from_the_tables_alone()
    {
        Wpmec("run", Write("s.yaml", Hostile)).Succeeded();
        var folder = Directory.GetDirectories(PathOf("results")).Single();
        var page = Read(Path.Combine(folder, "report.html"));

        Assert.That(
            Directory.GetFiles(folder, "*.csv", SearchOption.AllDirectories).Select(File.ReadAllText),
            Has.Some.Contain("'=1+1").And.None.Match("(?m)(^|,)\"?=1")
        );
        Assert.That(
            Directory
                .GetFiles(folder, "*.svg", SearchOption.AllDirectories)
                .SelectMany(file => XDocument.Load(file).Descendants())
                .Select(element => element.Name.LocalName),
            Has.None.EqualTo("script")
        );
        Array.ForEach(["wpmec-store", "figures"], name => Directory.Delete(Path.Combine(folder, name), recursive: true));
        Wpmec("report", folder).Succeeded();
        Assert.That(Read(Path.Combine(folder, "report.html")), Is.EqualTo(page));
    }

    [Test]
    public void A_chosen_figure_has_the_summarys_numbers_its_units_and_its_unstable_points()
    {
        Wpmec(
                "run",
                Write(
                    "s.yaml",
                    "slots: 2000\nreplications: 3\nscheduler: myopic\nsweep: {arrivals.scale: [0.1, 9]}\nfigures: {name: mine, y: delay_p95_s}"
                ),
                "--out",
                "out"
            )
            .Succeeded();
        var (data, summary) = (Table("out/figures/mine.csv"), Table("out/summary.csv"));

        Assert.That(
            data.Select(row => (row["95th percentile of delay (s)"], row["ci95_high"])),
            Is.EqualTo(summary.Select(row => (row["delay_p95_s_mean"], row["delay_p95_s_ci95_high"])))
        );
        Assert.That(data.Select(row => row["unstable"]), Is.EqualTo(new[] { "0", "1" }));
        Assert.That(Read("out/figures/mine.svg"), Does.Contain("95th percentile of delay (ms)").And.Contain("hollow: unstable"));
    }

    [Test]
    public void A_mid_run_range_shows_edge_work_that_began_before_it()
    {
        Wpmec(
                "run",
                Repository.PathOf("scenarios/examples/one-slot.yaml"),
                "--out",
                "out",
                "--set",
                "access_points.cpu_frequency=250 MHz",
                "--set",
                "events={first_slot: 2, slots: 5}"
            )
            .Succeeded();
        var bars = Table("out/figures/timeline.csv")
            .Where(row => row["event"] == "edge")
            .Select(row => $"{row["device"]}: {row["start_s"]} to {row["end_s"]}");
        var slices = JsonElement
            .Parse(Read("out/runs/0/trace.json"))
            .GetProperty("traceEvents")
            .EnumerateArray()
            .Where(entry => entry.GetProperty("name").GetString() == "edge");

        Assert.That(bars, Is.EqualTo(new[] { "0: 0.02 to 0.0235", "1: 0.0235 to 0.03" }));
        Assert.That(
            slices.Select(slice =>
                (slice.GetProperty("ph").GetString(), slice.GetProperty("ts").GetDouble(), slice.GetProperty("dur").GetDouble())
            ),
            Is.EqualTo(new[] { ("X", 20_000.0, 3500.0), ("X", 23_500.0, 6500.0) })
        );
        Assert.That(Read("out/report.html"), Does.Contain("Slots 2 to 2 of run 0"));
    }

    [Test]
    public void An_empty_range_draws_empty_lanes([Values("events.slots=0", "events.first_slot=50")] string change)
    {
        Wpmec("run", Repository.PathOf("scenarios/examples/one-slot.yaml"), "--out", "out", "--set", change).Succeeded();

        Assert.That(Table("out/runs/0/events.csv"), Is.Empty);
        Assert.That(Read("out/figures/timeline.svg"), Does.Contain("Device 1"));
        Assert.That(Read("out/report.html"), Does.Contain("no slot in the recorded range"));
    }
}
