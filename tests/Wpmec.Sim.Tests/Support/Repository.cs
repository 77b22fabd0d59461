namespace Wpmec.Sim.Tests;

internal static class Repository
{
    public static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static readonly string Program = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "wpmec.exe" : "wpmec");

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>The project's own files under a folder, without what a build or a run leaves.</summary>
    public static IEnumerable<string> Files(string folder = ".") =>
        Directory
            .EnumerateFiles(PathOf(folder))
            .Concat(
                Directory
                    .EnumerateDirectories(PathOf(folder))
                    .Where(inner =>
                        Path.GetFileName(inner)
                            is not (
                                ".git"
                                or "artifacts"
                                or "bin"
                                or "obj"
                                or "results"
                                or "build"
                                or "__pycache__"
                                or ".mypy_cache"
                                or ".vs"
                            )
                    )
                    .SelectMany(Files)
            );

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Wpmec.Sim.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
