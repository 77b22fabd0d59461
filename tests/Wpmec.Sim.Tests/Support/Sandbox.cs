using System.Diagnostics;

namespace Wpmec.Sim.Tests;

/// <summary>A fixture whose every test has a folder of its own, with spaces and accents in its name.</summary>
internal abstract class Sandbox
{
    private static readonly string Cache = Path.Combine(AppContext.BaseDirectory, "plugin-cache");

    static Sandbox() => System.Environment.SetEnvironmentVariable("WPMEC_CACHE", Cache);

    protected string Folder { get; private set; } = "";

    protected Dictionary<string, string> Environment { get; } = [];

    [SetUp]
    public void MakeFolder()
    {
        Folder = Directory.CreateTempSubdirectory("wpmec çalışma é ").FullName;
        Environment.Clear();
    }

    [TearDown]
    public void RemoveFolder() => Directory.Delete(Folder, recursive: true);

    public static void CopyFiles(IEnumerable<string> files, string from, string to)
    {
        foreach (var file in files)
        {
            var copy = new FileInfo(Path.Combine(to, Path.GetRelativePath(from, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    protected string Read(string name) => File.ReadAllText(PathOf(name));

    /// <summary>A result file's rows by column name. It is no general CSV reader: cells must not hold commas.</summary>
    protected List<Dictionary<string, string>> Table(string name)
    {
        var lines = File.ReadAllLines(PathOf(name));
        return [.. lines.Skip(1).Select(line => lines[0].Split(',').Zip(line.Split(',')).ToDictionary())];
    }

    protected static double Number(string cell) => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);

    protected Scenario Load(string yaml, params string[] overrides) =>
        ScenarioLoader.Load(Write("s.yaml", yaml), new LoadOptions { Overrides = overrides });

    protected RunSettings Settings(string yaml, params string[] overrides) => Load(yaml, overrides).Points[0].Settings;

    /// <summary>The errors of a scenario that must be refused, a line each, without the folder.</summary>
    protected string[] Refusal(string yaml, params string[] overrides) =>
        Assert.Throws<InputException>(() => Load(yaml, overrides))!.Message.Replace(Folder + Path.DirectorySeparatorChar, "").Split('\n');

    protected RunMetrics Run(string yaml, params string[] overrides) => RunPlan.Of(Load(yaml, overrides))[0].Execute(null, null, default);

    /// <summary>Runs a scenario with a scheduler of the test's own, or else the scenario's, and keeps all that happened.</summary>
    protected Observed Observe(string yaml, Action<Slot, Decision>? decide = null) => new(Settings(yaml), decide);

    protected Outcome Wpmec(params string[] arguments) => Shell.Finish(StartWpmec(arguments));

    protected Process StartWpmec(params string[] arguments) => Shell.Start(Repository.Program, arguments, Folder, Environment);
}
