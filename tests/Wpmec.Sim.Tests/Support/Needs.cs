namespace Wpmec.Sim.Tests;

/// <summary>What a test may need beyond the .NET SDK. Without it the test skips, but under .ci/run it fails.</summary>
internal static class Needs
{
    private static readonly Lazy<string?> FoundPython = new(() =>
        new[] { Environment.GetEnvironmentVariable("WPMEC_PYTHON"), Find("python3"), Find("python"), "/usr/bin/python3" }.FirstOrDefault(
            python =>
                File.Exists(python)
                && Shell.Run(python, ["-c", "import numpy, pandas, pytest, jsonschema, yaml"], Repository.Root).Code == 0
        )
    );

    public static string Python() => Require(FoundPython.Value, "Python with numpy, pandas, pytest, jsonschema and PyYAML");

    public static string Program(params string[] names) => Require(names.Select(Find).FirstOrDefault(path => path is not null), names[0]);

    public static string Reference(string name) =>
        Require(
            Repository.PathOf($"../shared/reference/{name}") is var path && Path.Exists(path) ? path : null,
            "the outside results in ../shared/reference"
        );

    public static void Unix() => Require(OperatingSystem.IsWindows() ? null : "", "a Unix system");

    public static string? Find(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);

    public static string Require(string? found, string what)
    {
        if (found is null && Environment.GetEnvironmentVariable("WPMEC_TEST_ALL") == "1")
        {
            Assert.Fail($"This test needs {what}.");
        }

        return found ?? throw new IgnoreException($"This test needs {what}.");
    }
}
