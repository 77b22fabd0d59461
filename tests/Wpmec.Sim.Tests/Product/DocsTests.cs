using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Tests;

/// <summary>
/// Follows each page as a reader would, in a fresh copy, with the tool as the README installs it.
/// A block is saved if the line before it ends with a file's name and a colon. Shell and Python blocks are run, and YAML blocks validated.
/// A block after "prints:" must match the output of the one before it.
/// Python takes the package from the copy, as building a wheel is left to <see cref="BuiltWheelTests"/>.
/// </summary>
internal sealed partial class DocsTests : Sandbox
{
    private const string Tutorial = "docs/tutorial/";

    private static readonly string[] Pages =
    [
        .. Repository
            .Files("docs")
            .Where(file => file.EndsWith(".md", StringComparison.Ordinal))
            .Select(file => Path.GetRelativePath(Repository.Root, file).Replace('\\', '/'))
            .Order(),
    ];

    private static readonly string[] SeparatePages = [.. Pages.Where(page => !page.StartsWith(Tutorial, StringComparison.Ordinal))];

    private Installation? installation;

    private Installation Installed
    {
        get
        {
            Needs.Unix();
            if (installation is null)
            {
                installation = new Installation();
                installation.Environment["PYTHONPATH"] = Path.Combine(installation.Clone, "tools", "python");
                Follow("README.md", language => language != "python");
            }

            return installation;
        }
    }

    [OneTimeTearDown]
    public void Uninstall() => installation?.Dispose();

    [Test]
    public void Every_page_is_in_the_index_and_links_to_files_that_exist()
    {
        Assert.That(Pages, Is.SubsetOf(LinksOf("docs/index.md").Append("docs/index.md")));
        Assert.That(Pages.Append("README.md").SelectMany(LinksOf).Select(Repository.PathOf), Is.All.Exist);
    }

    [Test]
    [Category("Slow")]
    public void The_tutorial_works_in_an_empty_folder()
    {
        var pages = LinksOf("docs/index.md").Where(page => page.StartsWith(Tutorial, StringComparison.Ordinal)).ToList();
        pages.ForEach(page => Follow(page, folder: Folder));

        Assert.That(new[] { PathOf("comparison.svg"), PathOf("results/mine/figures/paper.tex") }, Is.All.Exist);
    }

    [TestCaseSource(nameof(SeparatePages))]
    [Category("Slow")]
    public void Every_block_of_a_page_works(string page)
    {
        // A page about files that the reader downloads has stand-ins of the same shapes.
        if (Repository.PathOf($"tests/fixtures/{Path.GetFileNameWithoutExtension(page)}") is var standIns && Directory.Exists(standIns))
        {
            CopyFiles(Directory.GetFiles(standIns), standIns, Installed.Clone);
        }

        Follow(page);
    }

    [Test]
    [Category("Slow")]
    public void The_first_command_of_the_readme_gives_a_report()
    {
        var first = Block().Match(File.ReadAllText(Repository.PathOf("README.md"))).Groups["code"].Value;

        Assert.That(first.TrimEnd(), Does.StartWith("dotnet run ").And.Not.Contain("\n"));
        Assert.That(Path.Combine(Installed.Clone, "results/compare/report.html"), Does.Exist);
    }

    [Test]
    [Category("Slow")]
    public void The_python_of_the_readme_works() => Follow("README.md", language => language == "python");

    [Test]
    public void The_site_is_built_by_the_command_that_the_manual_gives()
    {
        var command = Block().Match(File.ReadAllText(Repository.PathOf("docs/reference/manual.md"))).Groups["code"].Value;

        Assert.That(File.ReadAllText(Repository.PathOf(".ci/run")), Does.Contain(command.Replace("python3", "check \"$WPMEC_PYTHON\"")));
    }

    [Test]
    public void The_reference_is_what_the_program_prints() =>
        Assert.That(
            File.ReadAllText(Repository.PathOf("docs/reference/keys.md")),
            Is.EqualTo(Wpmec("schema", "--markdown").Succeeded().Output)
        );

    [Test]
    public void Every_shipped_scenario_is_valid([Values("paper", "timing", "receivers", "field", "examples")] string folder) =>
        Assert.That(
            Wpmec("validate", $"scenarios/{folder}").Succeeded(),
            Has.Property("Output").Contains("is valid").And.Property("Error").Empty
        );

    [Test]
    [Category("Slow")]
    public void The_installed_tool_needs_no_clone()
    {
        Directory.Move(Installed.Clone, Installed.Clone + "-gone");
        try
        {
            Installed
                .Run(
                    "wpmec run scenarios/paper/default.yaml --no-report && wpmec report results/default && wpmec new scheduler idea && wpmec run idea",
                    Folder
                )
                .Succeeded();
        }
        finally
        {
            Directory.Move(Installed.Clone + "-gone", Installed.Clone);
        }

        Assert.That(new[] { PathOf("results/default/report.html"), PathOf("results/idea/report.html") }, Is.All.Exist);
    }

    private static IEnumerable<string> LinksOf(string page) =>
        Link()
            .Matches(File.ReadAllText(Repository.PathOf(page)))
            .Select(link => Path.Combine(Path.GetDirectoryName(Repository.PathOf(page))!, link.Groups[1].Value))
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'));

    private static bool RunsPythonScenario(string code) =>
        code.Split()
            .Where(word => word.StartsWith("scenarios/", StringComparison.Ordinal))
            .Select(Repository.PathOf)
            .Any(file => File.Exists(file) && File.ReadAllText(file).Contains("python3", StringComparison.Ordinal));

    /// <summary>The words must be the same. A number may be off by a tenth, since a last bit can change the course of a run.</summary>
    private static bool AreAlike(string shown, string printed)
    {
        static string[] WordsOf(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        static double ValueOf(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
        var (expected, actual) = (WordsOf(shown), WordsOf(printed));
        return expected.Length == actual.Length
            && expected.Zip(actual, (a, b) => a == b || Math.Abs(ValueOf(a) - ValueOf(b)) <= 0.1 * Math.Abs(ValueOf(a))).All(same => same);
    }

    private void Follow(string page, Func<string, bool>? isWanted = null, string? folder = null)
    {
        var printed = "";
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            var (language, code, name) = (block.Groups["language"].Value, block.Groups["code"].Value, block.Groups["name"].Value);
            if (isWanted?.Invoke(language) == false)
            {
                continue;
            }

            if (block.Groups["output"].Success)
            {
                var missing = code.TrimEnd().Split('\n').Where(shown => !printed.Split('\n').Any(line => AreAlike(shown, line)));
                Assert.That(missing, Is.Empty, $"{page} shows lines that are not in:\n{printed}");
                continue;
            }

            code = string.Join('\n', code.Split('\n').Where(line => !Installation.BuildsAWheel(line)));
            code = WholeFolderRun().Replace(code, "$& --set replications=2");
            var path = Path.Combine(folder ?? Installed.Clone, name.Length > 0 ? name : $"block.{language}");
            Write(path, code);
            if (language == "python" || code.Contains("python", StringComparison.OrdinalIgnoreCase) || RunsPythonScenario(code))
            {
                Installed.AddPython();
            }

            if (code.Contains("octave", StringComparison.Ordinal))
            {
                ExternalTests.NeedOctave();
            }

            using var cluster = code.Contains("--executor slurm") ? new SlurmCluster() : null;
            Installed.Environment["SLURM_CONF"] = cluster?.Environment["SLURM_CONF"] ?? "";
            var script = language switch
            {
                // .ci/run does these itself.
                "sh" => string.Join(
                    '\n',
                    code.Split('\n')
                        .Where(line =>
                            !line.StartsWith("dotnet test", StringComparison.Ordinal)
                            && !line.StartsWith(".ci/run", StringComparison.Ordinal)
                            && !line.StartsWith("python3 -m sphinx", StringComparison.Ordinal)
                        )
                ),
                "yaml" => $"wpmec validate '{path}'",
                "python"
                    when name.Length == 0 && (!code.Contains("gymnasium") || Installed.Run("python3 -c 'import gymnasium'").Code == 0) =>
                    $"python3 '{path}'",
                _ => "",
            };
            var outcome = Installed.Run(script, folder);
            printed = outcome.Output;
            Assert.That(outcome.Code, Is.Zero, $"{page}:\n{code}\n{outcome.Output}{outcome.Error}");
        }
    }

    [GeneratedRegex(
        @"(`(?<name>[\w./-]+\.\w+)`:\n\n|(?<output>prints:\n\n))?^```(?<language>\w+)\n(?<code>.*?)^```",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Block();

    /// <summary>These would take minutes with all their replications.</summary>
    [GeneratedRegex(@"^wpmec run scenarios/(paper|timing|timing/swipt-share\.yaml)$", RegexOptions.Multiline)]
    private static partial Regex WholeFolderRun();

    [GeneratedRegex(@"\]\(([^):#]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
