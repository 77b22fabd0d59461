namespace Wpmec.Plugins.Traces;

/// <summary>What the name of a log's column says about its contents.</summary>
internal static class ColumnNames
{
    private static readonly string[] DeviceWords = ["dev", "sensor", "node", "user", "client", "sender"];

    public static double BitsPerUnit(string column) =>
        LastWord(column) switch
        {
            "bits" => 1,
            "bytes" => 8,
            _ => throw new InputException(
                $"the column '{column}' could be in bits or bytes; say what 1 means there with size_unit, such as 1 b, 1 B or 1 kB"
            )
            {
                Option = "size_column",
            },
        };

    public static double SecondsPerUnit(string column) =>
        LastWord(column) switch
        {
            "ms" or "millis" or "milliseconds" => 1e-3,
            "us" or "µs" or "μs" or "microseconds" => 1e-6,
            "ns" or "nanoseconds" => 1e-9,
            _ => 1,
        };

    public static bool SuggestsDevices(string column) => DeviceWords.Any(word => column.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static string? LastWord(string column) =>
        column.ToLowerInvariant().Split('_', ' ', '-', '(', ')', '[', ']', '/').LastOrDefault(word => word.Length > 0);
}
