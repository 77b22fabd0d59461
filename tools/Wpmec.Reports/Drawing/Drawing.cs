using System.Text;
using System.Xml;
using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The shapes of a figure, laid out for one medium from the top down. It is written as SVG or as PDF.</summary>
/// <param name="width">In the drawing's units, which are pixels on a screen.</param>
/// <param name="measure">The width of a text in those.</param>
internal sealed class Drawing(double width, Func<string, double> measure)
{
    /// <summary>The size of all text. At <see cref="PaperWidth"/> to 3.5 in, it is 8.2 pt.</summary>
    public const double FontSize = 13;
    public const double LineHeight = 17;
    public const double ScreenWidth = 560;
    public const double PaperWidth = 400;
    public const double UnitsPerMetre = PaperWidth / (3.5 * 0.0254);

    /// <summary>Stays free below the last shape.</summary>
    public const double BottomMargin = 3;

    // Keeps a setting's value on the line of its last word.
    private const string Bound = "\u00A0=\u00A0";

    private static readonly PdfRenderContext Helvetica = new(1, 1, OxyColors.White);

    private List<Shape>? open;

    public double Width => width;

    /// <summary>How far down it is filled.</summary>
    public double Height { get; set; }

    public bool IsForPaper { get; init; }

    public List<Shape> Shapes { get; } = [];

    /// <summary>Sentences for the caption that depend on the layout, such as what had no room.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What the user has asked for and cannot have.</summary>
    public List<string> Warnings { get; } = [];

    public (AxisLook X, AxisLook Y) Looks { get; set; } = (new(), new());

    /// <summary>Multiplies the height of every panel.</summary>
    public double Stretch { get; set; } = 1;

    /// <summary>The part of <see cref="Height"/> that panels take.</summary>
    public double PanelsHeight { get; set; }

    public static Drawing ForScreen(double width) => new(width, MeasureOnScreen);

    /// <summary>An empty one for the same medium.</summary>
    public Drawing Blank() => new(width, measure) { IsForPaper = IsForPaper, Looks = Looks };

    public Dimension AsX(Dimension dimension) => Looks.X.Apply(dimension, Warnings.Add);

    public Dimension AsY(Dimension dimension) => Looks.Y.Apply(dimension, Warnings.Add);

    public double Measure(string text) => measure(text);

    public void Add(Shape shape) => (open ?? Shapes).Add(shape);

    public void Add(Group group, Action drawInside)
    {
        Add(group);
        (var outer, open) = (open, group.Shapes);
        drawInside();
        open = outer;
    }

    public void Note(string sentence)
    {
        if (!Notes.Contains(sentence))
        {
            Notes.Add(sentence);
        }
    }

    /// <summary>A user's text on one line, without what XML cannot hold, and shortened in its middle: long labels tend to differ at an end.</summary>
    public string Fit(string text, double room)
    {
        var letters = text.EnumerateRunes()
            .Select(rune => Rune.IsControl(rune) || (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value)) ? " " : rune.ToString())
            .ToList();
        var fitted = string.Concat(letters);
        for (var kept = Math.Min(letters.Count, 300) - 1; kept > 0 && Measure(fitted) > room; kept--)
        {
            fitted = string.Concat([.. letters[..(kept / 2)], "…", .. letters[^(kept - kept / 2)..]]);
        }

        return fitted;
    }

    /// <summary>A text in lines that are broken between words.</summary>
    public List<string> Wrap(string text, double room) =>
        Words.Wrap(text.Replace(" = ", Bound), line => Measure(line) <= room).ConvertAll(line => Fit(line.Replace(Bound, " = "), room));

    // The library knows the widths of Latin letters only, and gives them in points where a browser draws pixels.
    private static double MeasureOnScreen(string text)
    {
        var latin = string.Concat(
            text.Select(letter =>
                letter < 127 ? letter
                : letter < 0x2E80 && letter != '…' ? 'n'
                : 'W'
            )
        );
        lock (Helvetica)
        {
            return Helvetica.MeasureText(latin, "Arial", FontSize, FontWeights.Normal).Width * 4 / 3;
        }
    }
}
