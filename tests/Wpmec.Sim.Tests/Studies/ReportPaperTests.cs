using System.Text.RegularExpressions;
using System.Xml.Linq;
using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

internal sealed class ReportPaperTests : ReportSandbox
{
    private const string Awkward = """
        name: 100% \relax $x$
        description: 'Is a_b & #1 ~ {x} < \input{nothing}? α é 字'
        slots: 40
        replications: 2
        devices: {count: 3}
        record: [events]
        sweep:
          scheduler: [{label: '[a] \end{tabular} 5% & #'}, {type: lco, label: '*b^2 $ <i> --c'}]
          access_points.noise_power: [-60 dBm, -50 dBm]
        figures: {name: '50% #1', y: latency_s}
        """;

    [Test]
    public void Every_figure_is_one_column_wide_with_embedded_text_of_8_points_that_stays_on_its_page()
    {
        var (info, fonts, text) = (Needs.Program("pdfinfo"), Needs.Program("pdffonts"), Needs.Program("pdftotext"));
        Export();
        var files = Directory.GetFiles(PathOf("out/figures"), "*.pdf");

        Assert.That(files, Has.Length.EqualTo(Directory.GetFiles(PathOf("out/figures"), "*.svg").Length).And.Length.GreaterThan(6));
        foreach (var file in files)
        {
            var boxes = Regex
                .Matches(Shell.Run(text, ["-bbox", file, "-"], Folder).Output, "<word .*</word>")
                .Select(word => XElement.Parse(word.Value))
                .ToList();
            using var document = PdfSharp.Pdf.IO.PdfReader.Open(file);
            var sizes = Regex.Matches(document.Pages[0].Contents.CreateSingleContent().Stream.ToString(), @"([\d.]+) Tf");

            Assert.That(Shell.Run(info, [file], Folder).Output, Does.Match(@"Page size: +252 x"));
            Assert.That(
                Shell.Run(fonts, [file], Folder).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(2),
                Is.Not.Empty.And.All.Match("yes +yes +yes")
            );
            Assert.That(sizes.Select(size => Number(size.Groups[1].Value)), Is.Not.Empty.And.All.AtLeast(8));
            Assert.That(
                boxes.SelectMany(box => new[] { (double)box.Attribute("xMin")!, (double)box.Attribute("xMax")! }),
                Is.Not.Empty.And.All.InRange(0, 252),
                file
            );
        }
    }

    [Test]
    [Category("Slow")]
    public void The_two_column_document_compiles_and_users_text_stays_text()
    {
        var (latex, text) = (Needs.Program("pdflatex"), Needs.Program("pdftotext"));
        Export();
        var compiled = Shell.Run(latex, ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"], PathOf("out/figures"));

        Assert.That(compiled.Code, Is.Zero, compiled.Output);
        Assert.That(
            Shell.Run(text, ["-layout", "paper.pdf", "-"], PathOf("out/figures")).Output,
            Does.Contain(@"100% \relax $x$")
                .And.Contain(@"\input{nothing}")
                .And.Contain("[U+5B57]")
                .And.Contain(@"[a] \end{tabular} 5% & #")
                .And.Contain("$ <i> --c")
        );
    }

    [Test]
    [Category("Slow")]
    public void The_document_finds_figures_of_any_name()
    {
        var latex = Needs.Program("pdflatex");
        string[] names = ["two  spaces", "two _spaces", "paper", "con", "a.b, [c]=d's (e) `f` !@+;", "no\u00a0break é", new('字', 80)];
        Export(
            "slots: 20\nsweep: {scheduler.V: [1, 2]}\nfigures:\n"
                + string.Concat(names.Select(name => $"- {{y: latency_s, name: \"{name}\"}}\n"))
        );

        Assert.That(PathOf("out/figures/paper.pdf"), Does.Not.Exist);
        Shell.Run(latex, ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"], PathOf("out/figures")).Succeeded();
    }

    [Test]
    public void A_missing_font_a_wrong_one_and_a_missing_letter_are_each_explained()
    {
        Assert.That(() => SystemFont.Find([Folder]), Throws.TypeOf<InputException>().With.Message.Contain("--font"));
        Assert.That(() => new PaperExport(Write("font.ttf", "no font")), Throws.TypeOf<InputException>().With.Message.Contain("TrueType"));
        Assert.That(Export("slots: 5\nsweep: {scheduler: [{label: \U00013000}, {type: lco}]}"), Has.One.Contain("lacks \U00013000"));
    }

    private List<string> Export(string yaml = Awkward)
    {
        string? font;
        try
        {
            font = SystemFont.Find(SystemFont.Folders);
        }
        catch (InputException)
        {
            font = null;
        }

        return Report.Write(Study(yaml), PathOf("out"), new PaperExport(Needs.Require(font, "a font such as Liberation Sans")));
    }
}
