using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Wpmec.Sim.Tests;

internal sealed class PluginTests : Sandbox
{
    private static readonly string Contract = typeof(IScheduler).Assembly.Location;

    [Test]
    [Category("Slow")]
    public void A_starter_runs_at_once_and_passes_its_check(
        [Values(
            "scenario",
            "scheduler",
            "channel",
            "steered-channel",
            "arrivals",
            "harvester",
            "ambient",
            "metric",
            "python-scheduler",
            "python-metric"
        )]
            string kind
    )
    {
        Environment["WPMEC_PYTHON"] = kind.StartsWith("python", StringComparison.Ordinal) ? Needs.Python() : "";
        Wpmec("new", kind, "my idéa").Succeeded();

        var outcome = Wpmec("run", "my idéa/scenario.yaml", "--json").Succeeded();
        Assert.That(outcome.Runs.Select(run => run.GetProperty("local_bits").GetDouble()), Is.Not.Empty.And.All.Positive);
        Assert.That(outcome.Error, Does.Not.Contain("warning"));
        var check = Wpmec("check", "my idéa").Succeeded().Output;
        Assert.That(check, Does.Contain("No problem found"));

        // Without a model of its own, a starter has the paper's scheduler checked, which refuses circuit power.
        Assert.That(
            check.Split('\n').Where(row => row.Contains("skipped", StringComparison.Ordinal)).Select(row => row[..13]),
            Is.EqualTo(kind == "scenario" ? new[] { "circuit power" } : [])
        );
        Assert.That(Read("my idéa/scenario.yaml"), Does.StartWith("# yaml-language-server: $schema=scenario.schema.json"));
        Wpmec("new", kind, "my idéa").Exited(2, "exists already");
    }

    [TestCase("csharp-file")]
    [TestCase("python")]
    [TestCase("octave")]
    [Category("Slow")]
    public void An_example_runs_and_keeps_its_devices_stable(string example)
    {
        Environment["WPMEC_PYTHON"] =
            example == "python" ? Needs.Python()
            : example == "octave" ? Needs.Program("octave-cli")
            : "";
        var runs = Wpmec("run", Repository.PathOf($"plugins/examples/{example}/scenario.yaml"), "--json").Succeeded().Runs;

        Assert.That(runs.Select(run => run.GetProperty("unstable_devices").GetDouble()), Is.Not.Empty.And.All.Zero);
    }

    [Test]
    [Category("Slow")]
    public void Check_finds_the_line_of_an_index_out_of_range()
    {
        Write("Bad.cs", Scheduler("careless", "decision.CpuHertz[0] = 0;\ndecision.CpuHertz[99] = slot.BacklogBits[0];\n"));

        Assert.That(Wpmec("check", "Bad.cs").Exited(1).Output, Does.Contain("Bad.cs:line 2"));
    }

    [Test]
    [Category("Slow")]
    public void Check_reports_broken_constraints_and_results_that_differ()
    {
        Write(
            "Bad.cs",
            Scheduler("greedy", "decision.CpuHertz[0] = 1e8;")
                + Scheduler(
                    "moody",
                    "decision.TransferPower(0, Random.Shared.NextDouble() * slot.Network.AccessPoints[0].MaxWptWatts, 1e-3);"
                )
        );

        Assert.That(
            Wpmec("check", "Bad.cs").Exited(1).Output,
            Does.Match("full batteries +ok")
                .And.Match("empty batteries +FAILED")
                .And.Contain("energy causality")
                .And.Match("no SWIPT +DIFFERS")
        );
    }

    [Test]
    public void A_source_plugin_is_compiled_once_per_content_and_a_change_reuses_no_result()
    {
        Environment["WPMEC_CACHE"] = PathOf("cache");
        Write("s.yaml", "slots: 1\nplugins: mine\nscheduler: mine");
        foreach (var (watts, compiled) in new[] { (1, 1), (2, 2), (1, 2) })
        {
            Write("mine/Mine.cs", Scheduler("mine", $"Console.WriteLine(\"chatter\"); decision.TransferPower(0, {watts}, 0.01);"));

            Assert.That(
                Wpmec("run", "s.yaml", "--json", "--no-report").Succeeded().Runs[0].GetProperty(Metric.Energy).GetDouble(),
                Is.EqualTo(0.01 * watts)
            );
            Assert.That(Directory.GetFiles(PathOf("cache")), Has.Length.EqualTo(compiled));
        }
    }

    [Test]
    public void A_run_without_a_source_plugin_does_not_need_the_compiler()
    {
        var program = Directory
            .GetFiles(AppContext.BaseDirectory)
            .Where(file => !file.Contains("CodeAnalysis"))
            .Concat(Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "plugins"), "*", SearchOption.AllDirectories));
        CopyFiles(program, AppContext.BaseDirectory, PathOf("program"));

        Shell.Run(PathOf($"program/{Path.GetFileName(Repository.Program)}"), ["run", Write("s.yaml", "slots: 5")], Folder).Succeeded();
        Assert.That(PathOf("results/s/report.html"), Does.Exist);
    }

    [Test]
    public void Two_plugins_use_different_versions_of_one_library_side_by_side()
    {
        foreach (var version in new[] { 1, 2 })
        {
            var library = Compile(
                $"p{version}/Power.dll",
                $"[assembly: System.Reflection.AssemblyVersion(\"{version}.0\")] public static class Power {{ public static double Watts() => {version}; }}"
            );
            Compile(
                $"p{version}/P{version}.dll",
                Scheduler($"p{version}", "decision.TransferPower(0, Power.Watts(), 0.01);"),
                Contract,
                library
            );
        }

        var runs = Wpmec("run", Write("s.yaml", "slots: 1\nplugins: p1\nsweep: {scheduler: [p1, p2]}"), "--plugins", "p2/P2.dll", "--json")
            .Succeeded()
            .Runs;
        Assert.That(runs.Select(run => run.GetProperty(Metric.Energy).GetDouble()), Is.EqualTo(new[] { 0.01, 0.02 }));
    }

    [Test]
    [Category("Slow")]
    public void A_plugin_that_cannot_be_loaded_gets_a_specific_error()
    {
        var library = Compile("gone/Power.dll", "public static class Power { public static double Watts() => 1; }");
        var laterContract = Compile(
            "later/Wpmec.Sim.Abstractions.dll",
            "[assembly: System.Reflection.AssemblyVersion(\"1.7\")] public interface ILater;"
        );
        (string Path, string Message)[] cases =
        [
            (Write("Text.dll", "hello"), "not a .NET assembly"),
            (Compile("Needy.dll", Scheduler("needy", "Power.Watts();"), Contract, library), "it needs Power"),
            (Compile("Later.dll", "public class Later : ILater;", laterContract), "built against contract 1.7, and this simulator has 1.1"),
            (Write("Twin.cs", Scheduler("lco", "")), "two plugins declare the scheduler 'lco'"),
            (Write("Typo.cs", "\n" + Scheduler("typo", "\n  oops();")), "Typo.cs:3:3: The name 'oops' does not exist"),
            (Write("Plain.cs", "[Model(\"plain\", \"\")] public class Plain;"), "must implement exactly one of"),
            (PathOf("Nothing.cs"), "there is no plugin file"),
        ];

        foreach (var (path, message) in cases)
        {
            Wpmec("validate", Write("s.yaml", ""), "--plugins", path).Exited(2, message);
        }
    }

    [TestCase(
        "scheduler",
        "IScheduler { public void Decide(Slot s, Decision d) { if (s.Index == 3) throw new Exception(\"boom\"); } }",
        "scheduler 'bad', slot 3: threw Exception: boom",
        "Bad.cs:line 1"
    )]
    [TestCase(
        "scheduler",
        "IScheduler { public Bad() => throw new Exception(\"boom\"); public void Decide(Slot s, Decision d) { } }",
        "scheduler 'bad': threw Exception: boom",
        "Bad.cs:line 1"
    )]
    [TestCase(
        "channel",
        "IChannel { public void Draw(long s, Span<double> u, Span<double> d) => d[31] = double.NaN; }",
        "channel 'bad', slot 0: device 1, AP 1",
        "the downlink gain is NaN"
    )]
    [TestCase(
        "arrivals",
        "IArrivals { public void Draw(long s, Span<double> b) => b[29] = -s; }",
        "arrivals 'bad', slot 1: device 29",
        "-1 bits"
    )]
    [TestCase(
        "harvester",
        "IHarvester { public double HarvestedWatts(double w) => 2 * w; }",
        "harvester 'bad', slot 0: device 0",
        "from 0 to the input"
    )]
    [Category("Slow")]
    public void A_misbehaving_model_fails_its_run_with_its_name(string kind, string body, string place, string detail)
    {
        Write("Bad.cs", $"[Model(\"bad\", \"\")] public class Bad : {body}");

        Wpmec("run", Write("s.yaml", $"plugins: Bad.cs\n{kind}: bad")).Exited(1, place, detail);
    }

    [TestCase("plugins: Mine.cs")]
    [TestCase("sweep: {scheduler: [lco, {type: external, command: [anything]}]}")]
    public void No_outside_code_refuses_plugins_and_commands(string yaml)
    {
        Write("Mine.cs", "not even C#");

        Wpmec("run", Write("s.yaml", yaml), "--no-outside-code").Exited(2, "--no-outside-code refuses");
    }

    [Test]
    public void Declared_options_show_in_the_listing_and_the_schema()
    {
        var plugin = Repository.PathOf("plugins/examples/csharp-file/Threshold.cs");

        Assert.That(
            Wpmec("plugins", "threshold", "--plugins", plugin).Succeeded().Output,
            Does.Match("upload_above +3000 +b +at least 0 +A device uploads")
        );
        Assert.That(Wpmec("schema", "--plugins", plugin).Succeeded().Output, Does.Contain("\"upload_above\""));
    }

    private static string Scheduler(string name, string body) =>
        $"[Wpmec.Sim.Model(\"{name}\", \"\")] public class Class_{name} : Wpmec.Sim.IScheduler {{ public void Decide(Wpmec.Sim.Slot slot, Wpmec.Sim.Decision decision) {{ {body} }} }}";

    private string Compile(string file, string source, params string[] references)
    {
        var framework = new[]
        {
            typeof(object).Assembly.Location,
            Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.Runtime.dll"),
        };
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                Path.GetFileNameWithoutExtension(file),
                [CSharpSyntaxTree.ParseText(source)],
                framework.Concat(references).Select(path => MetadataReference.CreateFromFile(path)),
                new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(image);
        Assert.That(result.Diagnostics, Is.Empty);
        return Write(file, image.ToArray());
    }
}
