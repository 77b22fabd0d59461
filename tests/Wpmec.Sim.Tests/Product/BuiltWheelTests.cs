using System.IO.Compression;

namespace Wpmec.Sim.Tests;

/// <summary>Builds wheels with the lines that the docs give, and uses them with no clone and no .NET.</summary>
/// <remarks>Fixtures start in the order of their names, and this long one must not be the last.</remarks>
[Category("Slow")]
[Platform("Linux")]
internal sealed class BuiltWheelTests : Sandbox
{
    private const string Scenario = "scenarios/paper/default.yaml";

    [Test]
    public void The_installed_wheel_runs_a_study_a_plugin_and_a_report()
    {
        using var installation = Build("README.md");
        Directory.Delete(installation.Clone, recursive: true);
        var programs = Path.Combine(installation.PythonFolder, "bin");
        Outcome Run(params string[] words) =>
            Shell.Run(Needs.Program("env"), ["-i", $"PATH={programs}", $"HOME={Folder}", "LANG=C.UTF-8", .. words], Folder).Succeeded();

        Run("wpmec", "new", "scheduler", "idea");
        Run("wpmec", "run", "idea");
        Run("wpmec", "new", "python-scheduler", "script");
        Run("wpmec", "run", "script", "--set", "slots=50");
        Run("python3", "-c", "import wpmec; wpmec.compare({'mine': lambda slot: wpmec.Decision(), 'paper': 'proposed'}, out='compared')");

        Assert.That(new[] { "results/idea", "results/script", "compared" }.Select(name => PathOf($"{name}/report.html")), Is.All.Exist);
        Assert.That(
            Run("wpmec", "run", Scenario, "--json", "--out", "wheel").Fingerprints,
            Is.EqualTo(Wpmec("run", Scenario, "--json", "--no-report").Succeeded().Fingerprints)
        );
    }

    [Test]
    public void The_windows_wheel_is_small_has_its_notices_and_runs_under_wine()
    {
        var (wine, server) = (Needs.Program("wine"), Needs.Program("wineserver"));
        using (var installation = Build("docs/guides/installing.md"))
        {
            var wheel = new FileInfo(Directory.GetFiles(Path.Combine(installation.Clone, "packages"), "*-py3-none-win_amd64.whl").Single());
            Assert.That(wheel.Length, Is.LessThan(100e6));
            ZipFile.ExtractToDirectory(wheel.FullName, Folder);
        }

        var notices = Read("wpmec/notices/README.txt");
        Assert.That(notices, Does.Contain("Microsoft.NETCore.App.Runtime.win-x64").And.Contain("SimSharp").And.Contain("Apache-2.0.txt"));
        Assert.That(notices, Does.Contain("PureHDF").And.Contain("Blosc Development Team: under BSD-3-Clause.txt"));
        Assert.That(
            notices
                .Split()
                .Where(word => word.EndsWith(".txt", StringComparison.OrdinalIgnoreCase))
                .Select(name => PathOf($"wpmec/notices/{name}")),
            Is.All.Exist
        );

        // Our own program stands in for a real Python, which comes later on the PATH than the Store's stub.
        Write("WindowsApps/python3.exe", "");
        File.Copy(PathOf("wpmec/_bin/wpmec.exe"), PathOf("wpmec/_bin/python.exe"));
        Environment["WINEPATH"] = $"Z:{PathOf("WindowsApps")};Z:{PathOf("wpmec/_bin")}".Replace('/', '\\');
        (Environment["WINEPREFIX"], Environment["WINEDEBUG"], Environment["WINEDLLOVERRIDES"]) = (PathOf("wine"), "-all", "mshtml=");
        (Environment["DOTNET_EnableWriteXorExecute"], Environment["LANG"], Environment["LC_ALL"]) = ("0", "C.UTF-8", "C.UTF-8");
        (Environment["WPMEC_PYTHON"], Environment["WPMEC_CACHE"], Environment["DISPLAY"]) = ("", "", "");
        Outcome Run(params string[] words) => Shell.Run(wine, ["wpmec/_bin/wpmec.exe", .. words], Folder, Environment);
        try
        {
            Run("new", "scheduler", "idea").Succeeded();
            Run("run", "idea").Succeeded();
            Run("new", "python-scheduler", "script").Succeeded();
            Run("run", "script", "--set", "replications=1", "--no-report").Exited(1, "unexpected 'scheduler.py'", "exited with code 2");
            Run("run", Scenario, "--out", "windows").Succeeded();
        }
        finally
        {
            Shell.Run(server, ["--kill"], Folder, Environment);
            Shell.Run(server, ["--wait"], Folder, Environment);
        }

        Assert.That(new[] { PathOf("results/idea/report.html"), PathOf("windows/report.html") }, Is.All.Exist);
        Assert.That(
            Number(Table("windows/runs.csv")[0][Metric.Energy]),
            Is.EqualTo(this.Run("slots: 10000")[Metric.Energy]).Within(1).Percent
        );
    }

    private static Installation Build(string page)
    {
        var installation = new Installation();
        try
        {
            installation.AddPython();
            installation.Run(File.ReadLines(Repository.PathOf(page)).Single(Installation.BuildsAWheel)).Succeeded();
            return installation;
        }
        catch
        {
            installation.Dispose();
            throw;
        }
    }
}
