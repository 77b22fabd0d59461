namespace Wpmec.Reports;

/// <summary>The figures as PDF, the tables as LaTeX, and a two-column document that shows them all with their captions.</summary>
internal sealed class PaperExport(string fontPath)
{
    public const string DocumentFile = "paper.tex";

    private const int RowsPerPage = 50;

    // LaTeX holds only so many floats at a time.
    private const int FloatsPerClearing = 12;

    private const string Preamble = """
        % Every table and figure of the report, to copy from. Compile it in this folder with pdflatex.
        \documentclass[10pt,twocolumn]{article}
        \usepackage[letterpaper,textwidth=7.2in,columnsep=0.2in,textheight=9.5in]{geometry}
        \usepackage{graphicx}
        \newcommand{\fittable}[1]{\footnotesize\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\input{#1}}}
        \renewcommand{\topfraction}{0.95}\renewcommand{\dbltopfraction}{0.95}\renewcommand{\textfraction}{0.05}
        \setlength{\belowcaptionskip}{6pt}
        \begin{document}

        """;

    private readonly Pdf pdf = new(fontPath);

    /// <summary>Writes into the folder of the figures, and returns warnings.</summary>
    /// <param name="results">The study.</param>
    /// <param name="figures">Its figures.</param>
    /// <param name="tables">Its tables.</param>
    /// <param name="pathOf">Claims a file's name among the figures, and gives its path.</param>
    public List<string> Write(StudyResults results, IEnumerable<Figure> figures, IEnumerable<TextTable> tables, Func<string, string> pathOf)
    {
        var floats = new List<string>();
        foreach (var table in tables)
        {
            foreach (var (index, rows) in Enumerable.Range(0, table.RowCount).Chunk(RowsPerPage).Index())
            {
                var name = $"{table.Name}{(index > 0 ? $"-{index + 1}" : "")}.tex";
                Paths.WriteTextAtomically(pathOf(name), file => file.Write(Latex.Tabular(table, rows)));
                var caption = Latex.Escape(index > 0 ? $"{table.Title}, continued." : Words.Sentences(table.Title + ".", table.Note));
                floats.Add($"\\begin{{table*}}\n\\centering\n\\caption{{{caption}}}\n\\fittable{{{name}}}\n\\end{{table*}}\n");
            }
        }

        // Compiling the document would overwrite a figure of its name.
        var plainlyNamed = figures.Select(figure => figure with { Name = Latex.FileName(figure.Name) });
        foreach (var figure in Figure.WithDistinctNames(plainlyNamed, Path.GetFileNameWithoutExtension(DocumentFile)))
        {
            var caption = Latex.Escape(pdf.Write(figure, pathOf(figure.Name + ".pdf")));
            var kind = figure.PaperWidth > Drawing.PaperWidth + 1 ? "figure*" : "figure";
            floats.Add($"\\begin{{{kind}}}[!htbp]\n\\includegraphics{{{figure.Name}.pdf}}\n\\caption{{{caption}}}\n\\end{{{kind}}}\n");
        }

        var heading = $"\\section*{{{Latex.Escape(results.Name)}}}\n{Latex.Escape(results.Description ?? "")}\n\n";
        var body = string.Join("\\clearpage\n", floats.Chunk(FloatsPerClearing).Select(some => string.Join('\n', some)));
        var document = $"{Preamble.ReplaceLineEndings("\n")}{heading}{body}\\end{{document}}\n";
        Paths.WriteTextAtomically(pathOf(DocumentFile), file => file.Write(document));
        return pdf.MissingCharacters.Count == 0
            ? []
            :
            [
                $"{Path.GetFileName(fontPath)} lacks {Words.List([.. pdf.MissingCharacters], 8)}, so the PDF figures do too. Choose another font with --font.",
            ];
    }
}
