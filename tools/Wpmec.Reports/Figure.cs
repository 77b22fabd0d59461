namespace Wpmec.Reports;

/// <summary>A drawn figure with its data, in SI units.</summary>
internal sealed record Figure(string Name, string Caption, string Svg, Action<CsvWriter> WriteData)
{
    public bool IsWide { get; init; }

    public static string Heading(Dimension dimension) =>
        dimension.Unit.Length > 0 ? $"{dimension.Title} ({dimension.Unit})" : dimension.Title;
}
