using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

internal sealed class ReportFigureTests : ReportSandbox
{
    private const string Small = "slots: 40\ndevices: {count: 3}\naccess_points: {count: 1}\n";

    [Test]
    public void Paired_differences_are_shown_as_paired_csv_has_them()
    {
        var results = Study(Small + "replications: 3\nsweep: {arrivals.scale: [0.2, 0.4], scheduler.type: [priced, max-weight]}");
        Report.Write(results, PathOf("out"));
        var (paired, summary) = (Table("out/paired.csv"), Table("out/summary.csv"));
        var table = new ReportPlan(results, PathOf("out")).Tables.Single(one => one.Name == "paired");
        var energies = summary.ConvertAll(row => Number(row["energy_per_slot_j_mean"]));

        Assert.That(
            Table("out/figures/latency_s-paired-vs-arrivals.scale.csv").Select(row => (row["ci95_low"], row["ci95_high"])),
            Is.EqualTo(paired.Select(row => (row["latency_s_difference_ci95_low"], row["latency_s_difference_ci95_high"])))
        );
        Assert.That(
            table.Columns.First(column => column.Title == "relative").Cells.Select(cell => cell.Order),
            Is.EqualTo(new[] { energies[1] / energies[0] - 1, energies[3] / energies[2] - 1 }).Within(1e-9)
        );
    }

    [TestCase("timing.download_window: [5%, 10%]", "10%")]
    [TestCase("timing.slot: [5 ms, 0.02]", "20 ms")]
    [TestCase("access_points.noise_power: [-70 dBm, -63 dBm]", "-63 dBm")]
    public void A_baseline_may_have_a_unit(string sweep, string baseline) =>
        Assert.That(Load($"sweep: {{{sweep}}}\nbaseline: {baseline}").Baseline, Is.EqualTo((0, 1)));

    [Test]
    public void A_third_axis_gives_panels_and_what_is_left_out_is_said()
    {
        var plan = Plan(
            Small
                + "sweep: {arrivals.scale: [0.2, 0.4, 0.6, 0.8], devices.count: [2, 3, 4], scheduler.type: [proposed, priced, round-robin]}"
        );

        Assert.That(
            Texts(Drawn(plan, "latency_s-vs-arrivals.scale")),
            Is.SupersetOf(new[] { "Number of devices = 2", "Number of devices = 3", "Number of devices = 4", "priced" })
        );
        Assert.That(
            Drawn(plan, "energy-of-devices").Caption,
            Does.Contain("Of the 36 sweep points, this shows the 9 with arrival scale = 0.6.")
        );
        Assert.That(Texts(Drawn(plan, "energy-of-devices")), Has.Exactly(9).StartsWith("Number of devices = "));
    }

    [Test]
    public void Two_long_axes_give_a_map_in_the_units_that_they_were_written_in()
    {
        var results = Study(
            Small
                + "sweep: {timing.decision_delay: {from: 0%, to: 45%, step: 5%}, access_points.max_wpt_power: {from: 20 dBm, to: 36 dBm, step: 2 dB}}"
        );
        var map = Drawn(new ReportPlan(ResultReader.Read(PathOf("out")), PathOf("out")), "latency_s-vs-timing.decision_delay");

        Assert.That(All(map.Drawing.Shapes).OfType<Mosaic>().Single().Tiles.Count, Is.EqualTo(results.Points.Count).And.EqualTo(90));
        Assert.That(Texts(map), Does.Contain("Decision delay (%)").And.Contain("Max WPT power (dBm)").And.Contain("30"));
        Assert.That(map.Caption, Does.StartWith("Latency against decision delay."));
    }

    [Test]
    public void Identical_curves_are_drawn_once_under_all_their_names()
    {
        var plan = Plan(Small + "sweep: {arrivals.scale: [0.2, 0.4], scheduler: [{label: a}, {label: b}, {label: c, type: max-weight}]}");
        var curves = All(Drawn(plan, "latency_s-vs-arrivals.scale").Drawing.Shapes)
            .OfType<Group>()
            .Where(group => group.Role?.Name == "curve");

        Assert.That(curves.Select(group => group.Role!.Value.Value), Is.EqualTo(new[] { "a / b", "c" }));
    }

    [Test]
    public void No_interval_runs_off_a_logarithmic_axis()
    {
        var chart = new LineChart(
            new("x", ""),
            new("y", "s", IsLog: true),
            [new Curve("", [new(1, 1, -3, 5), new(2, 2, 0.3, 3.7), new(3, 900, 1e-9, 1800)])]
        );
        var drawn = chart.ToFigure("", "").ForScreen();
        var panel = drawn.Drawing.Shapes.OfType<Group>().Single(group => group.Clip is not null);

        Assert.That(
            All(panel.Shapes).OfType<Line>().SelectMany(line => line.Points).Select(panel.Clip!.Value.Contains),
            Is.Not.Empty.And.All.True
        );
        Assert.That(drawn.Caption, Does.Contain("An arrow"));
    }

    [Test]
    public void The_map_has_the_shape_of_its_area()
    {
        var shapes = Drawn(Plan(Small + "network: {area: [10 m, 20 m]}"), "network-map").Drawing.Shapes;
        var panel = shapes.OfType<Group>().Single(group => group.Clip is not null);
        var area = panel.Shapes.OfType<Box>().First().Area;

        Assert.That(area.Height / area.Width, Is.EqualTo(2).Within(1e-9));
        Assert.That(area.Width / panel.Clip!.Value.Width, Is.GreaterThan(0.75));
    }

    /// <summary>The program runs it unobserved, where a failure would only make every report slower.</summary>
    [Test]
    public void The_warm_up_runs_through() => Assert.That(Report.WarmUp, Throws.Nothing);

    [Test]
    public void A_column_has_one_unit()
    {
        var column = TextColumn.OfNumbers("latency", "s", [0.02, 0.5, 12, null]);

        Assert.That(
            column.Cells.Select(cell => cell.Text).Prepend(column.Unit),
            Is.EqualTo(new[] { "ms", "20.00", "500.0", "12000", "-" })
        );
    }

    [Test]
    public void A_terminal_table_breaks_between_words_and_loses_nothing([Values(100, 80, 40)] int width)
    {
        string[][] rows =
        [
            ["timing.decision_delay (ms)", "network", "scheduler", "energy per slot (mJ)", "latency (ms)", "95% delay (ms)", "stability"],
            ["0.5", "no SWIPT", "harvest-then-transmit", "12.34 ± 1.23", "1234.5 ± 999.1", "4000", "3 UNSTABLE, 2 unclear"],
        ];
        var lines = Cli.TableLayout.Lines(rows, width).ToList();

        Assert.That(lines, Has.All.Length.AtMost(width));
        Assert.That(
            lines.SelectMany(line => line.Split(' ', '.', '_')),
            Is.SupersetOf(rows.SelectMany(row => row).SelectMany(cell => cell.Split(' ', '.', '_')))
        );
    }

    [TestCase("-3 dB", "-3 dB")]
    [TestCase("+5%", "+5%")]
    [TestCase("-3+A1", "'-3+A1")]
    [TestCase("-2 dB|x!A0", "'-2 dB|x!A0")]
    [TestCase("-x", "'-x")]
    public void Only_what_a_spreadsheet_could_run_gets_an_apostrophe(string label, string cell)
    {
        using var text = new StringWriter();
        new CsvWriter(text).Text(label);

        Assert.That(text.ToString(), Is.EqualTo(cell));
    }

    [TestCase("scheduler: mine.py", "{type: external, command: [python3, mine.py]}")]
    [TestCase("access_points: {noise_power: -60}", "-60 dBm")]
    [TestCase("num_devices: 5", "devices: {count: 5}")]
    [TestCase("network: {n_aps: 2}", "access_points: {count: 2}")]
    public void A_common_slip_gets_its_hint(string yaml, string hint) => Assert.That(Refusal(yaml).Single(), Does.Contain(hint));

    [Test]
    public void A_script_is_no_scenario() =>
        Assert.That(
            () => ScenarioLoader.Load(Write("mine.py", "def decide(slot):\n    pass\n"), new()),
            Throws.TypeOf<InputException>().With.Message.Contain("command: [python3, mine.py]")
        );

    [Test]
    public void A_description_heads_the_report_and_is_not_inherited()
    {
        Report.Write(Study(Small + "description: Is <b> enough?"), PathOf("out"));

        Assert.That(Read("out/report.html"), Does.Contain("</h1>\n<p class=\"description\">Is &lt;b&gt; enough?</p>"));
        Assert.That(Load("extends: out/scenario.yaml").Study.Description, Is.Null);
    }
}
