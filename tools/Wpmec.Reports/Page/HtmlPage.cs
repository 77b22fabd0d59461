using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Wpmec.Reports;

/// <summary>
/// report.html: one page that asks for no other file, and is whole without its script. The script is the same in every report,
/// and the page allows no other, so nothing that a user wrote can run.
/// </summary>
internal sealed class HtmlPage(TextWriter page, StudyResults results)
{
    // The figures of further metrics stop at this many characters, which keeps the page of a huge study quick to open.
    private const int MostForMetrics = 5_000_000;

    private int figuresWritten;

    /// <param name="plan">What the report shows.</param>
    /// <param name="figures">Its figures, drawn.</param>
    public void Write(ReportPlan plan, IReadOnlyList<DrawnFigure> figures)
    {
        var script = Resource("report.js");
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        page.WriteLine(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{hash}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Text(results.Name)}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <h1>{Text(results.Name)}</h1>
            {(results.Description is { } question ? $"<p class=\"description\">{Text(question)}</p>" : "")}
            <p class="note">Wpmec.Sim {Manifest.ProductVersion}. Finished runs: {results.Runs.Count}. Sweep points: {results.Points.Count}.</p>
            """
        );
        foreach (var warning in results.Warnings.Concat(plan.PageWarnings).Concat(figures.SelectMany(drawn => drawn.Warnings)))
        {
            page.WriteLine($"<p class=\"warning\">{Text(warning)}</p>");
        }

        page.WriteLine(
            "<p class=\"note scripted\">Point at a figure for its values. Click a legend to hide a curve, or a heading to sort a table.</p>"
        );
        WriteMetricChoice(plan);
        page.WriteLine($"<div class=\"figures\">\n{Markup(figures.Take(plan.LeadingFigures), hasFiles: true)}</div>");
        plan.Tables.ForEach(WriteTable);
        page.WriteLine($"<h2>In detail</h2>\n<div class=\"figures\">\n{Markup(figures.Skip(plan.LeadingFigures), hasFiles: true)}</div>");
        page.WriteLine($"<h2>Effective scenario</h2>\n<pre>{Text(results.EffectiveYaml)}</pre>");
        page.WriteLine($"<div id=\"tip\" role=\"tooltip\" hidden></div>\n<script>{script}</script>\n</body>\n</html>");
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    /// <summary>Every metric is drawn here, by the code that draws the files, and the script only swaps it in.</summary>
    private void WriteMetricChoice(ReportPlan plan)
    {
        var options = new StringBuilder();
        foreach (var metric in plan.ExplorableMetrics)
        {
            var option =
                options.Length < MostForMetrics
                    ? $"<option value=\"{metric.Name}\" data-figures=\"{Packed(plan.FiguresOf(metric))}\">{Text(metric.Title)}</option>\n"
                    : $"<option disabled>{Text(metric.Title)} (left out for size: add {metric.Name} to 'figures')</option>\n";
            options.Append(option);
        }

        if (options.Length > 0)
        {
            page.WriteLine(
                "<p class=\"scripted\"><label>Show another metric: <select id=\"metric\" autocomplete=\"off\"><option value=\"\">none</option>"
                    + $"{options}</select></label></p>\n<div class=\"figures\" id=\"chosen\"></div>"
            );
        }
    }

    /// <summary>Compressed, so that the browser spends nothing on them until they are chosen.</summary>
    private string Packed(IEnumerable<Figure> figures)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Markup(figures.Select(figure => figure.ForScreen()), hasFiles: false)));
        }

        return Convert.ToBase64String(packed.ToArray());
    }

    private string Markup(IEnumerable<DrawnFigure> figures, bool hasFiles) =>
        string.Concat(
            figures.Select(drawn =>
            {
                var link = "figures/" + Uri.EscapeDataString(drawn.Figure.Name);
                var links = hasFiles ? $" <a href=\"{link}.svg\">SVG</a> · <a href=\"{link}.csv\">data</a>" : "";
                var svg = Svg.Write(drawn.Drawing, $"figure{figuresWritten++}-");
                return $"<figure{(drawn.Drawing.Width > Drawing.ScreenWidth ? " class=\"wide\"" : "")}>{svg}<figcaption>{Text(drawn.Caption)}{links}</figcaption></figure>\n";
            })
        );

    private void WriteTable(TextTable table)
    {
        var headings = table.Columns.Select(column =>
        {
            var title = Text(Words.Upper(column.Title) + (column.Unit.Length > 0 ? $" ({column.Unit})" : ""));
            return $"<th{Class(column)}{(column.Key is { } key ? $" title=\"{Text(key)}\"" : "")}>{title}</th>";
        });
        page.WriteLine($"<h2>{Text(table.Title)}</h2>\n<div class=\"scroll\"><table id=\"{table.Name}\">");
        page.WriteLine($"<thead><tr>{string.Concat(headings)}</tr></thead><tbody>");
        var classes = table.Columns.Select(Class).ToList();
        for (var row = 0; row < table.RowCount; row++)
        {
            var cells = table
                .Columns.Select(column => column.Cells[row])
                .Zip(classes, (cell, kind) =>
                    $"<td{kind}{(cell.Order is { } order ? $" data-order=\"{Quantity.Format(order)}\"" : "")}>{Text(cell.Text)}</td>"
                );
            page.WriteLine($"<tr>{string.Concat(cells)}</tr>");
        }

        var links = Words.List([.. table.Sources.Select(file => $"<a href=\"{file}\">{file}</a>")]);
        page.WriteLine($"</tbody></table></div>\n<p class=\"note\">{Text(table.Note)} All the numbers are in {links}.</p>");

        static string Class(TextColumn column) => column.IsNumeric ? " class=\"number\"" : "";
    }
}
