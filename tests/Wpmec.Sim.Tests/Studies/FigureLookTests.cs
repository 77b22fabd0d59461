using PdfSharp.Pdf.IO;
using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>The keys for a figure's labels, limits, size and devices.</summary>
internal sealed class FigureLookTests : ReportSandbox
{
    /// <summary>Its energy per slot is 10, 20 and 40 mJ.</summary>
    private const string Scenario = """
        slots: 30
        access_points: {count: 1}
        devices: {count: 40}
        scheduler: {type: max-weight, wpt_share: 1}
        record: [events, devices]
        sweep: {access_points.max_wpt_power: [1 W, 2 W, 4 W]}

        """;

    [Test]
    public void Labels_keep_their_unit_and_limits_are_the_ends_of_the_axis()
    {
        var figure = Draw("y: wpt_energy_per_slot_j, x_label: Beam, y_label: Cost, x_limits: [0, auto], y_limits: [0, 25 mJ]");
        var area = All(figure.Drawing.Shapes).OfType<Group>().Single(group => group.Clip is not null).Clip!.Value;
        var heights = All(figure.Drawing.Shapes).OfType<Spot>().Select(spot => (area.Bottom - spot.Centre.Y) / area.Height);

        Assert.That(Texts(figure), Is.SupersetOf(["Beam (W)", "Cost (mJ)"]));
        Assert.That(heights, Is.EqualTo([0.4, 0.8, 1.6]).Within(1e-9));
        Assert.That(figure.Caption, Does.Contain("leave out 1 of the 3 points"));
    }

    [Test]
    public void A_line_to_a_point_far_below_the_limits_keeps_its_slope() =>
        Assert.That(new Scale(new Dimension("", "") { Limits = (10, 11) }, [0, 11]).Share(0), Is.EqualTo(-10));

    [TestCase("2 Mbit/s", "b/s", 2e6)]
    [TestCase("5 kbps", "b/s", 5e3)]
    [TestCase("1 kB", "b", 8e3)]
    [TestCase("5%", "", 0.05)]
    [TestCase("5%", "%", 5)]
    [TestCase("-3 dB", "dB", -3)]
    [TestCase("0.02", "s", 0.02)]
    public void A_limit_is_read_in_the_unit_of_its_axis(string text, string unit, double value) =>
        Assert.That(new AxisLook(Limits: ["auto", text]).Apply(new Dimension("", unit), Assert.Fail).Limits.To, Is.EqualTo(value));

    [TestCase("y: spent_j, y_limits: [0, 5 ms]", "takes values in J")]
    [TestCase("y: spent_j, x_limits: [3, 1]", "first must be below")]
    [TestCase("y: spent_j, log_x: true, x_limits: [0, 1]", "needs positive")]
    [TestCase("kind: timeline, devices: [1, 40]", "no device 40")]
    [TestCase("kind: timeline, height: 3 cm", "needs a height of")]
    public void What_cannot_be_drawn_gives_a_warning(string keys, string warning) =>
        Assert.That(Draw(keys).Warnings, Has.One.Contains(warning));

    [TestCase("y: spent_j, x_limits: [1]", "two ends")]
    [TestCase("y: spent_j, y_limits: [low, 1]", "two ends")]
    [TestCase("y: spent_j, devices: [1]", "kind: timeline")]
    [TestCase("kind: timeline, y: spent_j", "takes none of")]
    [TestCase("x_label: a", "has one y")]
    public void Wrong_keys_are_refused_before_the_study_runs(string keys, string message) =>
        Assert.That(() => Load($"{Scenario}figures: [{{{keys}}}]"), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_timeline_shows_the_chosen_devices_and_times()
    {
        var figure = Draw("kind: timeline, devices: [37, 2], x_limits: [205 ms, 230 ms]");
        var tips = All(figure.Drawing.Shapes).OfType<Spot>().Select(spot => spot.Tip!.Split(':')[0]);

        Assert.That(
            Texts(figure).Where(text => text.StartsWith("Device", StringComparison.Ordinal)),
            Is.EqualTo(["Device 2", "Device 37"])
        );
        Assert.That(tips.Distinct(), Is.EquivalentTo(["Device 2", "Device 37"]));
        Assert.That(figure.Caption, Does.Contain("Slots 20 to 22").And.Contain("2 of the 40 devices"));
    }

    [TestCase("y: spent_j")]
    [TestCase("kind: heatmap, y: battery_j")]
    [TestCase("kind: timeline, devices: [1]")]
    public void A_figure_fills_its_size(string keys)
    {
        var drawing = Draw(keys + ", width: 17.78 cm, height: 8.89 cm").Drawing;

        Assert.That(new[] { drawing.Width, drawing.Height + Drawing.BottomMargin }, Is.EqualTo([800, 400]).Within(1e-6));
        Assert.That(All(drawing.Shapes).OfType<Label>().Max(label => label.At.Y), Is.InRange(380, 395));
    }

    [Test]
    [Category("Slow")]
    public void The_report_command_keeps_the_keys_and_takes_other_figures()
    {
        Study(Scenario + "figures: [{name: f, y: spent_j, y_label: '1e3', y_limits: [0, 1 J], width: 18 cm, height: 5 cm}]");
        Wpmec("report", "out", "--pdf").Succeeded();
        using (var pdf = PdfReader.Open(PathOf("out/figures/f.pdf"), PdfDocumentOpenMode.Import))
        {
            Assert.That(new[] { pdf.Pages[0].Width.Centimeter, pdf.Pages[0].Height.Centimeter }, Is.EqualTo([18, 5]).Within(0.01));
        }

        Assert.That(Read("out/figures/f.svg"), Does.Contain("1e3 (J)"));
        Assert.That(Read("out/figures/paper.tex"), Does.Contain("\\begin{figure*}[!htbp]\n\\includegraphics{f.pdf}"));

        Wpmec("report", "out", "--figure", "{kind: timeline, devices: [39]}").Succeeded();
        Assert.That(Read("out/figures/timeline.svg"), Does.Contain("Device 39").And.Not.Contain("Device 0"));
        Wpmec("report", "out", "--figure", "{y: spent}").Exited(2, "--figure:1:5: unknown metric");
    }

    private DrawnFigure Draw(string keys) => Drawn(Plan($"{Scenario}figures: [{{name: f, {keys}}}]"), "f");
}
