namespace Wpmec.Reports;

/// <summary>Finds the font that PDF figures embed.</summary>
internal static class SystemFont
{
    /// <summary>Arial and its twin come first, since the SVG figures use them.</summary>
    private static readonly string[] Files =
    [
        "arial.ttf",
        "LiberationSans-Regular.ttf",
        "Arimo-Regular.ttf",
        "FreeSans.ttf",
        "NotoSans-Regular.ttf",
        "DejaVuSans.ttf",
    ];

    /// <summary>The folders of Windows, macOS, Linux and conda.</summary>
    public static IEnumerable<string> Folders =>
        [
            Environment.GetFolderPath(Environment.SpecialFolder.Fonts),
            "/System/Library/Fonts",
            "/Library/Fonts",
            "/usr/share/fonts",
            "/usr/local/share/fonts",
            Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "fonts"),
            Environment.GetEnvironmentVariable("CONDA_PREFIX") is { } conda ? Path.Combine(conda, "fonts") : "",
        ];

    /// <exception cref="InputException">They hold none.</exception>
    public static string Find(IEnumerable<string> folders)
    {
        var everywhere = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MatchCasing = MatchCasing.CaseInsensitive,
            MaxRecursionDepth = 4,
        };
        var found = folders.Where(Directory.Exists).SelectMany(folder => Directory.EnumerateFiles(folder, "*.ttf", everywhere)).ToList();
        return Files.Select(name => found.Find(path => Path.GetFileName(path).Is(name))).FirstOrDefault(path => path is not null)
            ?? throw new InputException(
                "--pdf needs a font to embed, and found none of Arial, Liberation Sans, Arimo, FreeSans, Noto Sans and DejaVu Sans; "
                    + "install one (on Debian, fonts-liberation), or give any .ttf file with --font"
            );
    }
}
