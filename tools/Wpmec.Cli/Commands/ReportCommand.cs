namespace Wpmec.Cli;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base(
            "report",
            "Draws the figures and the HTML report again from a result folder.\n\nExample:\n  wpmec report results/default --pdf"
        )
    {
        var directory = new Argument<string>("DIR") { Description = "A result folder, or a folder of them." };
        var pdf = new Option<bool>("--pdf") { Description = "Also writes each figure as a PDF one column wide, and the tables as LaTeX." };
        var font = new Option<string>("--font")
        {
            Description = "The TrueType font of the PDF figures. By default, Arial or one like it.",
            HelpName = "FILE",
        };
        Add(directory);
        Add(pdf);
        Add(font);
        SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(directory);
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
                Report.Write(ResultReader.Read(folder), folder, paper).ForEach(warning => Terminal.Tell($"warning: {warning}"));
                terminal.Output.WriteLine(Path.Combine(folder, Publisher.ReportFile));
                if (paper is not null)
                {
                    terminal.Output.WriteLine(Path.Combine(folder, Publisher.FiguresFolder, PaperExport.DocumentFile));
                }
            }
        });
    }
}
