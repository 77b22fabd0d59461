namespace Wpmec.Sim.Tests;

internal sealed class FileNameTests : Sandbox
{
    [TestCase("con", "con_")]
    [TestCase(" NUL. ", "NUL_")]
    [TestCase("Aux.old.v2", "Aux_.old.v2")]
    [TestCase("prn .x", "prn_ .x")]
    [TestCase("com1", "com1_")]
    [TestCase("lpt²", "lpt²_")]
    [TestCase("conout$", "conout$_")]
    [TestCase("console", "console")]
    [TestCase("com10", "com10")]
    [TestCase("a/b:c", "a_b_c")]
    [TestCase("..", "_")]
    public void A_name_is_no_device_and_no_path(string name, string safe) => Assert.That(Paths.SafeName(name), Is.EqualTo(safe));

    [Test]
    public void A_long_name_is_cut_between_letters([Values("字", "\U0001F600", "a")] string letter, [Values(80, 300)] int count)
    {
        var name = "x" + string.Concat(Enumerable.Repeat(letter, count));
        Write("s.yaml", $"name: {name}\nslots: 20\nsweep: {{scheduler.V: [1, 2]}}\nbaseline: 1\nfigures: [{{y: latency_s, name: {name}}}]");
        Wpmec("run", "s.yaml").Succeeded();
        var folder = new DirectoryInfo(PathOf("results")).GetDirectories().Single();

        Assert.That(name, Does.StartWith(folder.Name));
        Assert.That(folder.GetFiles("figures/x*.svg"), Has.Length.EqualTo(2), "The figure, and its difference from the baseline.");
        Assert.That(Paths.FolderName(name, "-search"), Is.EqualTo(folder.Name + "-search"));
    }

    [Test]
    public void Figures_get_files_that_differ_on_every_system()
    {
        Write(
            "s.yaml",
            "slots: 20\nsweep: {scheduler.V: [1, 2]}\nfigures: [{y: spent_j, name: nul}, {y: spent_j, name: Delay-Distribution}, "
                + "{y: spent_j, name: \u00e9}, {y: spent_j, name: E\u0301}]"
        );
        Wpmec("run", "s.yaml", "--out", "out").Succeeded();

        Assert.That(
            File.ReadLines(PathOf("out/figures/.drawn")),
            Is.SupersetOf(new[] { "nul_.svg", "Delay-Distribution.svg", "delay-distribution-2.svg", "\u00e9.svg", "E\u0301-2.svg" })
        );
    }
}
