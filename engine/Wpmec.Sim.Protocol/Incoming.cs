using System.Text.Json;
using static Wpmec.Sim.Protocol.JsonReading;

namespace Wpmec.Sim.Protocol;

/// <summary>Reads the messages that open a run, and checks the numbers in any message.</summary>
internal static class Incoming
{
    private const int MostSeries = 64;

    /// <summary>Room for any honest message about this many devices.</summary>
    public static int LongestMessage(int devices) => (1 << 21) + devices * (2048 + 32 * MostSeries);

    /// <summary>The encoding that the program chooses, and the names of the series that it will publish.</summary>
    public static (bool IsBinary, string[] Series) ReadReady(JsonElement message)
    {
        if (Text(message, "type") != "ready")
        {
            throw new ProtocolException(
                $"answered 'start' with {Excerpt(message)}; it must send {{\"type\": \"ready\", \"protocol\": {Wire.Version}}}"
            );
        }

        if (Member(message, new Datum("protocol", "", "")) != Wire.Version)
        {
            throw new ProtocolException($"speaks protocol {message.GetProperty("protocol")}, and this simulator speaks {Wire.Version}");
        }

        var names = Items(message.TryGetProperty("publish", out var listed) ? listed : default);
        if (names.Count > MostSeries || names.Exists(name => name.ValueKind != JsonValueKind.String))
        {
            throw new ProtocolException($"sent {Excerpt(listed)} as 'publish'; it must be a list of at most {MostSeries} names");
        }

        var encoding = Text(message, "encoding") ?? "json";
        return encoding is "json" or "binary"
            ? (encoding == "binary", [.. names.Select(name => name.GetRawText()[1..^1])])
            : throw new ProtocolException($"chose the encoding '{encoding}'; it must be json or binary");
    }

    /// <summary>Of a <c>ready</c> or a <c>reset</c>.</summary>
    public static bool AsksForLayout(JsonElement message) =>
        message.TryGetProperty("layout", out var value)
        && value.ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False or JsonValueKind.Null => false,
            _ => throw new ProtocolException($"sent {Excerpt(value)} as 'layout'; it must be true or false"),
        };

    /// <summary>A text field as it was written, without undoing escapes, or null.</summary>
    public static string? Text(JsonElement message, string name) =>
        message.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.String ? value.GetRawText()[1..^1] : null;

    /// <summary>The fields that a <c>reset</c> wants left out of binary slots.</summary>
    public static string[] Omitted(JsonElement message) =>
        [.. Items(message.TryGetProperty("omit", out var names) ? names : default).Select(name => name.GetRawText().Trim('"'))];

    public static void ReadSeries(ReadOnlySpan<double> numbers, IReadOnlyList<(string Name, double[] Values)> published)
    {
        for (var k = 0; k < published.Count; k++)
        {
            var values = published[k].Values;
            numbers.Slice(k * values.Length, values.Length).CopyTo(values);
        }
    }

    /// <summary>The value, if it is of its kind.</summary>
    public static double Checked(Datum datum, double value) =>
        datum.Kind switch
        {
            DatumKind.Number => value,
            _ when datum.IsOptional && double.IsNaN(value) => value,
            DatumKind.Device or DatumKind.Ap => Index(value),
            DatumKind.Whole when double.IsInteger(value) => value,
            DatumKind.Flag when value is 0 or 1 => value,
            DatumKind.Word when double.IsInteger(value) && value >= 0 && value < datum.Words.Length => value,
            _ => throw new ProtocolException(FormattableString.Invariant($"sent {value} as {datum.Name}, which cannot have that value")),
        };

    public static int Index(double value) =>
        double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw new ProtocolException(FormattableString.Invariant($"sent {value} as an index; it must be a whole number"));
}
