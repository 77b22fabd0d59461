using System.IO.Compression;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Wpmec.Sim.Tests;

/// <summary>What users wrote against release 1 keeps working, and gives the same numbers. Its sources come from the git history.</summary>
internal sealed class Release1Tests : Sandbox
{
    private const string Commit = "905782a";
    private const string Contract = "engine/Wpmec.Sim.Abstractions";
    private const string Starters = "tools/Wpmec.Cli/Starters";

    /// <summary>
    /// Each NAME.runs.csv is the runs.csv that release 1 wrote, and is never regenerated. Other platforms round differently,
    /// so fingerprints are left out, and a number may move by a billionth of its column's largest.
    /// </summary>
    [Test]
    public void An_unchanged_scenario_gives_its_numbers([Values("paper", "timing", "harvesters", "traces", "replay")] string name)
    {
        var fixture = Repository.PathOf($"tests/fixtures/release-1/{name}");
        Wpmec("run", fixture + ".yaml", "--out", "out", "--no-report").Succeeded();

        var (expected, actual) = (Table(fixture + ".runs.csv"), Table("out/runs.csv"));
        if (name is "paper" or "traces" && !(OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture == Architecture.X64))
        {
            // Here a change in an input's last bits moves max-weight's totals by up to 4%, so only the recording platform can repeat them.
            expected.RemoveAll(row => row["scheduler"] == "max-weight");
            actual.RemoveAll(row => row["scheduler"] == "max-weight");
        }

        // Release 1's rule for unstable devices was wrong, and has been corrected.
        using var all = Assert.EnterMultipleScope();
        foreach (var column in expected[0].Keys.Where(column => column is not ("fingerprint" or Metric.UnstableDevices)))
        {
            var (then, now) = (expected.ConvertAll(row => row[column]), actual.ConvertAll(row => row[column]));
            if (Metric.IndexOf(column) < 0)
            {
                Assert.That(now, Is.EqualTo(then), column);
            }
            else
            {
                var largest = then.Select(NumberOrNaN).Append(0).Max();
                Assert.That(now.Select(NumberOrNaN), Is.EqualTo(then.Select(NumberOrNaN)).Within(1e-9 * largest), column);
            }
        }
    }

    [Test]
    public void Its_contract_has_lost_no_member()
    {
        Extract(Contract);
        var current = Repository.Files("engine").Where(file => Path.GetFileName(file) == "PublicAPI.Shipped.txt");

        Assert.That(File.ReadLines(PathOf($"{Contract}/PublicAPI.Shipped.txt")).Except(current.SelectMany(File.ReadLines)), Is.Empty);
    }

    [Test]
    public void Plugins_compiled_against_its_contract_run_as_they_do_from_source()
    {
        Extract(Contract, Starters, "plugins/examples/csharp-file");
        var contract = Compile(
            "Wpmec.Sim.Abstractions",
            Directory.GetFiles(PathOf(Contract), "*.cs", SearchOption.AllDirectories),
            """
            global using Lanes = System.Runtime.Intrinsics.Vector256<double>;
            global using Wpmec.Sim.Vectors;
            global using static Wpmec.Sim.Vectors.Simd;
            [assembly: System.Reflection.AssemblyVersion("1.0.0.0")]
            """
        );
        string[] sources =
        [
            "plugins/examples/csharp-file/Threshold.cs",
            $"{Starters}/channel/Channel.cs",
            $"{Starters}/arrivals/Arrivals.cs",
            $"{Starters}/harvester/Harvester.cs",
        ];
        var compiled = sources.Select(source =>
        {
            var name = Path.GetFileNameWithoutExtension(source);
            var renamed = Write($"source/{name}.cs", Read(source).Replace("starter-name", $"old-{name.ToLowerInvariant()}"));
            return Path.GetFileName(Compile(name, [renamed], "", contract));
        });
        const string Models = """
            slots: 200
            scheduler: {type: threshold, upload_above: 1 kb}
            channel: {type: old-channel, blocking: 20%}
            arrivals: {type: old-arrivals, mean: 2 kb}
            harvester: {type: old-harvester, saturation: 1 mW}
            """;
        Write("compiled.yaml", $"plugins: [{string.Join(", ", compiled)}]\n{Models}");
        Write("source.yaml", $"plugins: [source]\n{Models}");
        File.Delete(contract);

        var outcome = Wpmec("run", "compiled.yaml", "--json", "--no-report").Succeeded();

        Assert.That(outcome.Runs.Single().GetProperty("offloaded_bits").GetDouble(), Is.Positive);
        Assert.That(outcome.Fingerprints, Is.EqualTo(Wpmec("run", "source.yaml", "--json", "--no-report").Succeeded().Fingerprints));
    }

    [Test]
    public void Its_Python_package_schedules_runs_loads_and_steps()
    {
        var python = Needs.Python();
        Extract("tools/python", "plugins/examples/python");
        (Environment["WPMEC"], Environment["WPMEC_PYTHON"]) = (Repository.Program, python);
        Environment["PYTHONPATH"] = PathOf("tools/python");

        // The program offers its own package to a scheduler, so the script and its child both make sure of which they have.
        const string IsOld = "import os, wpmec\nassert os.path.samefile(os.path.dirname(wpmec.__path__[0]), os.environ['OLD'])\n";
        Environment["OLD"] = PathOf("tools/python");
        Write("plugins/examples/python/lco.py", IsOld + Read("plugins/examples/python/lco.py"));
        Write(
            "use.py",
            IsOld
                + """
                import sys
                import pytest

                results = wpmec.run("plugins/examples/python/scenario.yaml", {"slots": 100}, record=["slots"])
                in_python, bundled = results.runs["local_bits"]
                assert bundled > 0 and in_python == pytest.approx(bundled)
                assert len(wpmec.load(results.folder).slots(run=0)["backlog_bits"]) == 100
                with pytest.raises(wpmec.InputError):
                    wpmec.run("plugins/examples/python/scenario.yaml", {"slots": -1})

                sys.path.append("plugins/examples/python")
                from lco import LocalOnly
                with wpmec.Simulator(None, {"slots": 100, "arrivals.scale": 0.4}) as simulator:
                    slot, done = simulator.reset(seed=1), False
                    scheduler = LocalOnly(slot.network)
                    while not done:
                        decision = scheduler.decide(slot)
                        decision.published.clear()
                        slot, energy_j, done, metrics = simulator.step(decision)
                assert metrics["local_bits"] == pytest.approx(bundled)
                """
        );

        Shell.Run(python, ["use.py"], Folder, Environment).Succeeded();
    }

    [Test]
    public void The_Python_package_of_release_2_schedules_steps_takes_advice_and_runs_a_batch()
    {
        var python = Needs.Python();
        ExtractFrom("00b9d8d", "tools/python");
        (Environment["WPMEC"], Environment["WPMEC_PYTHON"]) = (Repository.Program, python);
        Environment["PYTHONPATH"] = Environment["OLD"] = PathOf("tools/python");
        Write(
            "old.py",
            """
            import os, wpmec
            assert os.path.samefile(os.path.dirname(wpmec.__path__[0]), os.environ['OLD'])
            def decide(slot):
                decision = wpmec.Decision(1e7, drops=[0] if len(slot.tasks[0]) > 1 else [])
                decision.upload(1, 0, slot.ambient_w[1], 1e-3, share=0.5 if slot.index % 2 else None)
                return decision
            if __name__ == "__main__":
                wpmec.serve(decide)
            """
        );
        Write(
            "use.py",
            """
            import numpy as np
            from old import decide, wpmec
            rich = {
                "slots": 20, "network": {"access": "fdma"}, "ambient": np.full(3, 1e-5),
                "devices": {"count": 3, "deadline": "35 ms", "initial_energy": "100%"}}
            schedulers = {"here": decide, "file": {"type": "external", "command": ["python3", "old.py"]}, "edf": "edf"}
            expected = wpmec.compare(schedulers, rich, report=False).runs
            assert expected["tasks_dropped_by_scheduler"][0] > 0
            with wpmec.Simulator(rich, expert="edf") as simulator:
                for run, policy in enumerate([decide, decide, lambda slot: slot.advice]):
                    slot, done = simulator.reset(), False
                    while not done:
                        slot, _, done, metrics = simulator.step(policy(slot))
                    assert metrics["fingerprint"] == expected["fingerprint"][run]
            with wpmec.Batch(2, rich) as batch:
                for _ in range(20):
                    batch.step(-np.ones((2, batch.action_size)))
                assert (batch.slot.task_counts == 4).all() and (batch.slot.ambient_w == 1e-5).all()
            """
        );

        Shell.Run(python, ["use.py"], Folder, Environment).Succeeded();
    }

    private static double NumberOrNaN(string cell) => cell.Length == 0 ? double.NaN : Number(cell);

    private void Extract(params string[] folders) => ExtractFrom(Commit, folders);

    /// <summary>Puts these folders of a release into the sandbox. A download or a shallow clone has no such history.</summary>
    private void ExtractFrom(string commit, params string[] folders)
    {
        var git = Needs.Program("git");
        if (Shell.Run(git, ["cat-file", "-e", commit], Repository.Root).Code != 0)
        {
            Assert.Ignore($"This test needs commit {commit} in git's history.");
        }

        Shell.Run(git, ["archive", "--output", PathOf("old.zip"), commit, .. folders], Repository.Root).Succeeded();
        ZipFile.ExtractToDirectory(PathOf("old.zip"), Folder);
    }

    /// <summary>Compiles against the framework and the given assemblies alone, so that nothing of the current contract gets in.</summary>
    private string Compile(string name, string[] files, string preamble, params string[] references)
    {
        const string Usings =
            "global using System; global using System.Collections.Generic; global using System.IO; "
            + "global using System.Linq; global using System.Threading;";
        var framework = Path.GetDirectoryName(typeof(object).Assembly.Location);
        var compilation = CSharpCompilation.Create(
            name,
            files.Select(File.ReadAllText).Append(Usings + preamble).Select(text => CSharpSyntaxTree.ParseText(text)),
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Where(file => Path.GetDirectoryName(file) == framework)
                .Select(file => MetadataReference.CreateFromFile(file))
                .Concat(references.Select(file => MetadataReference.CreateFromImage(File.ReadAllBytes(file)))),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable)
        );
        using var image = new MemoryStream();
        Assert.That(compilation.Emit(image).Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error), Is.Empty);
        return Write(name + ".dll", image.ToArray());
    }
}
