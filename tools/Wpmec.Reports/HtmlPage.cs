using System.Net;
using System.Text.RegularExpressions;

namespace Wpmec.Reports;

/// <summary>report.html: one page with no script, which asks for no other file.</summary>
internal static partial class HtmlPage
{
    public static void Write(TextWriter page, StudyResults results, IReadOnlyList<Figure> figures, IEnumerable<string> warnings)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        page.WriteLine(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Text(results.Name)}</title>
            <style>{style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Text(results.Name)}</h1>
            <p class="note">Wpmec.Sim {Manifest.ProductVersion}. Finished runs: {results.Runs.Count}. Sweep points: {results.Points.Count}.</p>
            """
        );
        string[] failed =
            results.Failures.Count > 0
                ?
                [
                    $"Failed runs, which are left out here: {results.Failures.Count}. See failures.csv. The first: {results.Failures[0].Reason}",
                ]
                : [];
        foreach (var warning in failed.Concat(results.Warnings).Concat(Caveats.Warnings(results)).Concat(warnings))
        {
            page.WriteLine($"<p class=\"warning\">{Text(warning)}</p>");
        }

        WriteSummary(page, results);
        page.WriteLine("<h2>Figures</h2>\n<div class=\"figures\">");
        foreach (var (index, figure) in figures.Index())
        {
            // Every drawing numbers its clip paths from 1, and ids are shared across a page.
            var svg = ClipPathName().Replace(figure.Svg, $"${{1}}figure{index}-");
            var link = "figures/" + Uri.EscapeDataString(figure.Name);
            var links = $"<a href=\"{link}.svg\">SVG</a> · <a href=\"{link}.csv\">data</a>";
            var width = figure.IsWide ? " class=\"wide\"" : "";
            page.WriteLine($"<figure{width}>{svg}<figcaption>{Text(figure.Caption)} {links}</figcaption></figure>");
        }

        page.WriteLine($"</div>\n<h2>Effective scenario</h2>\n<pre>{Text(results.EffectiveYaml)}</pre>\n</body>\n</html>");
    }

    private static void WriteSummary(TextWriter page, StudyResults results)
    {
        page.WriteLine("<h2>Summary</h2>\n<div class=\"scroll\"><table>");
        foreach (var (index, row) in SummaryTable.Rows(results).Index())
        {
            var tag = index == 0 ? "th" : "td";
            page.WriteLine($"<tr>{string.Concat(row.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>");
        }

        var cut = results.Points.Count > SummaryTable.MostRows ? $"These are the first {SummaryTable.MostRows} points. " : "";
        page.WriteLine(
            $"</table></div>\n<p class=\"note\">{cut}Means over the replications; ± is half the 95% interval. "
                + string.Concat(Caveats.Notes(results).Select(note => Text(note) + " "))
                + "Every metric is in <a href=\"summary.csv\">summary.csv</a> and <a href=\"runs.csv\">runs.csv</a>.</p>"
        );
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    [GeneratedRegex("""(<clipPath id="|<g clip-path="url\(#)""")]
    private static partial Regex ClipPathName();
}
