using System.Text.Json;

namespace Wpmec.Cli;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base(
            "report",
            "Draws the figures and the HTML report again from a result folder.\n\nExamples:\n  wpmec report results/default --pdf\n  wpmec report results/v --figure \"{y: latency_s, y_limits: [0, 50 ms]}\""
        )
    {
        var directory = new Argument<string>("DIR") { Description = "A result folder, or a folder of them." };
        var pdf = new Option<bool>("--pdf") { Description = "Also writes each figure as a PDF, and the tables as LaTeX." };
        var font = new Option<string>("--font")
        {
            Description = "The TrueType font of the PDF figures. By default, Arial or one like it.",
            HelpName = "FILE",
        };
        var figure = new Option<string[]>("--figure")
        {
            Description = "A figure to draw in place of the scenario's, with the keys of an entry of 'figures'. It may be repeated.",
            HelpName = "YAML",
        };
        var digest = new Option<bool>("--digest") { Hidden = true };
        Add(directory);
        Add(pdf);
        Add(font);
        Add(figure);
        Add(digest);
        SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(directory);
            if (parsed.GetValue(digest))
            {
                PrintDigest(path, terminal);
                return;
            }

            var paper =
                parsed.GetValue(pdf) ? new PaperExport(parsed.GetValue(font) ?? SystemFont.Find(SystemFont.Folders))
                : parsed.GetValue(font) is null ? null
                : throw new InputException("--font needs --pdf");
            var inner =
                Directory.Exists(path) && Manifest.ReadIfOurs(path) is null
                    ? Directory.GetDirectories(path).Where(folder => Manifest.ReadIfOurs(folder) is not null)
                    : [];
            foreach (var folder in inner.Order(StringComparer.Ordinal).DefaultIfEmpty(path))
            {
                Manifest.Require(folder);
                using var exclusive = ResultFolder.Claim(folder).Lock();
                var results = ResultReader.Read(folder);
                var figures = parsed.GetValue(figure) is [_, ..] given
                    ? FigureList.Read(given, figure.Name, (results.Axes, [.. results.Metrics.Select(metric => metric.Name)]))
                    : null;
                Report.Write(results, folder, paper, figures).ForEach(warning => Terminal.Tell($"warning: {warning}"));
                terminal.Output.WriteLine(Path.Combine(folder, Publisher.ReportFile));
                if (paper is not null)
                {
                    terminal.Output.WriteLine(Path.Combine(folder, Publisher.FiguresFolder, PaperExport.DocumentFile));
                }
            }
        });
    }

    /// <summary>It writes nothing into the folder, which may be an archive.</summary>
    private static void PrintDigest(string folder, Terminal terminal)
    {
        var results = ResultReader.Read(folder);
        using var json = new Utf8JsonWriter(terminal.Stream);
        json.WriteStartObject();
        Digest.Write(json, results, folder);
        json.WriteEndObject();
    }
}
