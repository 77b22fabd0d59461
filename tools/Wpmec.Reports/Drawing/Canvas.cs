using System.Globalization;
using System.Text;
using System.Xml;
using OxyPlot;
using OxyPlot.Legends;

namespace Wpmec.Reports;

/// <summary>The look that all figures share, and their export as SVG.</summary>
internal static class Canvas
{
    public const double Width = 560;
    public const double Height = 400;

    /// <summary>
    /// The Okabe–Ito palette, which colour-blind readers can tell apart; yellow, which is faint on white, gives way to grey.
    /// </summary>
    private static readonly OxyColor[] Palette =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #777777".Split(' ').Select(OxyColor.Parse),
    ];

    public static OxyColor Colour(int index) => Palette[index % Palette.Length];

    public static PlotModel NewPlot()
    {
        var plot = new PlotModel
        {
            DefaultFont = "Arial, Helvetica, sans-serif",
            DefaultFontSize = 14,
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            Padding = new OxyThickness(8, 8, 18, 8),
            PlotAreaBorderColor = OxyColor.Parse("#444444"),
        };
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendFontSize = 13,
                LegendMargin = 2,
                LegendPadding = 4,
                LegendItemSpacing = 16,
                LegendLineSpacing = 3,
                LegendSymbolLength = 24,
            }
        );
        return plot;
    }

    /// <summary>A user's text, made safe for XML and kept from being read as the library's sub- and superscripts.</summary>
    public static string Plain(string text, int longest = 60)
    {
        var runes = text.EnumerateRunes()
            .Select(rune => Rune.IsControl(rune) || (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value)) ? " " : rune.ToString())
            .ToList();

        // Long labels tend to differ at one end.
        return string.Concat(runes.Count > longest ? [.. runes[..(longest / 2)], "…", .. runes[^(longest - longest / 2 - 1)..]] : runes)
            .Replace("_{", "_\u200B{")
            .Replace("^{", "^\u200B{");
    }

    public static string ToSvg(PlotModel plot, double width = Width, double height = Height)
    {
        using var stream = new MemoryStream();
        var exporter = new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new ScreenTextMeasurer(),
        };
        exporter.Export(plot, stream);
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("A figure could not be drawn.", failure);
        }

        var svg = Encoding.UTF8.GetString(stream.ToArray()).ReplaceLineEndings("\n");
        return $"<svg viewBox=\"0 0 {(int)width} {(int)height}\"{svg[(svg.IndexOf("<svg", StringComparison.Ordinal) + 4)..]}\n";
    }

    /// <summary>The library measures text in points, and a browser draws it in pixels, so legends would be clipped.</summary>
    private sealed class ScreenTextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            var latin = string.Concat(
                text.Select(letter =>
                    letter < 127 ? letter
                    : letter < 0x2E80 ? 'n'
                    : 'W'
                )
            );
            return new OxySize(base.MeasureText(latin, "Arial", fontSize, fontWeight).Width * 4 / 3, fontSize * 1.15);
        }
    }
}
