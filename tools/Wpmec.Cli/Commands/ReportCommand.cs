namespace Wpmec.Cli;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base("report", "Draws the figures and the HTML report again from a result folder.\n\nExample:\n  wpmec report results/default")
    {
        var directory = new Argument<string>("DIR") { Description = "A result folder, or a folder of them." };
        Add(directory);
        SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(directory);
            var inner =
                Directory.Exists(path) && Manifest.ReadIfOurs(path) is null
                    ? Directory.GetDirectories(path).Where(folder => Manifest.ReadIfOurs(folder) is not null)
                    : [];
            foreach (var folder in inner.Order(StringComparer.Ordinal).DefaultIfEmpty(path))
            {
                Manifest.Require(folder);
                using var exclusive = ResultFolder.Claim(folder).Lock();
                Report.Write(ResultReader.Read(folder), folder).ForEach(warning => Terminal.Tell($"warning: {warning}"));
                terminal.Output.WriteLine(Path.Combine(folder, Publisher.ReportFile));
            }
        });
    }
}
