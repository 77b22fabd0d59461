using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>What the name of a column says about its contents.</summary>
internal static partial class ColumnNames
{
    public static double BitsPerUnit(string column) =>
        LastWord(column).ToLowerInvariant() switch
        {
            "bits" => 1,
            "bytes" => 8,
            "kib" or "mib" or "gib" when LastWord(column) is [.., 'B'] unit => new Quantity("1", 0, unit).In(Unit.Bits),
            _ => throw new InputException(
                $"the column '{column}' could be in bits or bytes; say what 1 means there with size_unit, such as 1 b, 1 B or 1 kB"
            )
            {
                Option = "size_column",
            },
        };

    public static double? SecondsPerUnit(string column) =>
        LastWord(column).ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "seconds" => 1,
            "ms" or "millis" or "milliseconds" => 1e-3,
            "us" or "µs" or "μs" or "microseconds" => 1e-6,
            "ns" or "nanoseconds" => 1e-9,
            _ => null,
        };

    /// <summary>The strftime code of a column that is named like one field of a date, or null.</summary>
    public static char? TimeCode(string column) =>
        column.Split('(', '[')[0].Trim().ToLowerInvariant() switch
        {
            "year" or "yr" or "yyyy" => 'Y',
            "month" or "mo" or "mon" => 'm',
            "day" or "dy" or "dd" => 'd',
            "doy" or "jday" => 'j',
            "hour" or "hr" or "hh" => 'H',
            "minute" or "min" => 'M',
            "second" or "sec" or "ss" => 'S',
            _ => null,
        };

    /// <summary>A column whose name suggests devices, and that is not otherwise used. PINGSTDEV and std_dev do not.</summary>
    public static string? UnusedDeviceColumn(Table table, IReadOnlyCollection<int> used) =>
        table.Names.Where((_, column) => !used.Contains(column) && !table.IsFiltered(column)).FirstOrDefault(DeviceWord().IsMatch);

    /// <summary>Where a unit would stand.</summary>
    public static string LastWord(string column) =>
        column.Split('_', ' ', '-', '(', ')', '[', ']', '/').LastOrDefault(word => word.Length > 0) ?? "";

    [GeneratedRegex(
        "((?<![a-z])(?<!(st|std|standard|mean|abs|avg)[^a-z]+)dev|device|sensor|node|user|client|sender)s?(id|name|no|num|number|index|eui|addr|mac|ip)?(?![a-z])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex DeviceWord();
}
