using System.Text.RegularExpressions;

namespace Wpmec.Sim.Tests;

/// <summary>
/// Follows each page as a reader would, in a fresh copy, with the tool as the README installs it.
/// A block is saved if the line before it ends with a file's name and a colon. Shell and Python blocks are run, and YAML blocks validated.
/// Python takes the package from the copy, as building a wheel is left to <see cref="BuiltWheelTests"/>.
/// </summary>
internal sealed partial class DocsTests : Sandbox
{
    private static readonly string[] Pages =
    [
        .. Repository
            .Files("docs")
            .Where(file => file.EndsWith(".md", StringComparison.Ordinal))
            .Select(file => Path.GetRelativePath(Repository.Root, file).Replace('\\', '/'))
            .Order(),
    ];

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

    [TestCaseSource(nameof(Pages))]
    [Category("Slow")]
    public void Every_block_of_a_page_works(string page)
    {
        var links = new[] { page, "README.md" }
            .Select(Repository.PathOf)
            .SelectMany(file =>
                Link().Matches(File.ReadAllText(file)).Select(link => Path.Combine(Path.GetDirectoryName(file)!, link.Groups[1].Value))
            );

        Assert.That(links, Is.All.Exist);
        Assert.That(File.ReadAllText(Repository.PathOf("README.md")), Does.Contain($"]({page})"));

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
    public void The_reference_is_what_the_program_prints() =>
        Assert.That(
            File.ReadAllText(Repository.PathOf("docs/reference/keys.md")),
            Is.EqualTo(Wpmec("schema", "--markdown").Succeeded().Output)
        );

    [Test]
    public void Every_shipped_scenario_is_valid([Values("paper", "timing", "field", "examples")] string folder) =>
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

    private void Follow(string page, Func<string, bool>? isWanted = null)
    {
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            var (language, code, name) = (block.Groups["language"].Value, block.Groups["code"].Value, block.Groups["name"].Value);
            if (isWanted?.Invoke(language) == false)
            {
                continue;
            }

            code = string.Join('\n', code.Split('\n').Where(line => !Installation.BuildsAWheel(line)));
            code = WholeFolderRun().Replace(code, "$& --set replications=2");
            var path = Path.Combine(Installed.Clone, name.Length > 0 ? name : $"block.{language}");
            Write(path, code);
            if (language == "python" || code.Contains("python", StringComparison.OrdinalIgnoreCase))
            {
                Installed.AddPython();
            }

            if (code.Contains("examples/octave"))
            {
                ExternalTests.NeedOctave();
            }

            using var cluster = code.Contains("--executor slurm") ? new SlurmCluster() : null;
            Installed.Environment["SLURM_CONF"] = cluster?.Environment["SLURM_CONF"] ?? "";
            var script = language switch
            {
                // The two test commands are what is running this.
                "sh" => string.Join(
                    '\n',
                    code.Split('\n')
                        .Where(line =>
                            !line.StartsWith("dotnet test", StringComparison.Ordinal)
                            && !line.StartsWith(".ci/run", StringComparison.Ordinal)
                        )
                ),
                "yaml" => $"wpmec validate '{path}'",
                "python"
                    when name.Length == 0 && (!code.Contains("gymnasium") || Installed.Run("python3 -c 'import gymnasium'").Code == 0) =>
                    $"python3 '{path}'",
                _ => "",
            };
            var outcome = Installed.Run(script);
            Assert.That(outcome.Code, Is.Zero, $"{page}:\n{code}\n{outcome.Output}{outcome.Error}");
        }
    }

    [GeneratedRegex(
        @"(`(?<name>[\w./-]+\.\w+)`:\n\n)?^```(?<language>\w+)\n(?<code>.*?)^```",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Block();

    /// <summary>These would take minutes with all their replications.</summary>
    [GeneratedRegex(@"^wpmec run scenarios/(paper|timing)$", RegexOptions.Multiline)]
    private static partial Regex WholeFolderRun();

    [GeneratedRegex(@"\]\(([^):#]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
