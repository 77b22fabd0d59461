using System.Text.Json;
using static Wpmec.Sim.Protocol.JsonReading;

namespace Wpmec.Sim.Protocol;

/// <summary>Reads the numbers that a program names itself: what a scheduler publishes, and what a metric gives.</summary>
internal static class OwnNumbers
{
    private const int MostNumbers = 1 << 24;

    /// <summary>The member <c>published</c> of a JSON decision.</summary>
    public static void ReadPublished(JsonElement published, Decision decision)
    {
        foreach (var series in Members(published, "published"))
        {
            decision.Publish(
                NameOf(series),
                Items(series.Value) is [_, ..] items ? [.. items.Select(item => Number(item, series))] : [double.NaN]
            );
        }
    }

    /// <summary>The message <c>publish</c>.</summary>
    public static List<(string Name, int Length)> ReadLengths(JsonElement message)
    {
        var lengths = Members(message.TryGetProperty("lengths", out var given) ? given : default, "lengths")
            .ConvertAll(series => (Name: NameOf(series), Length: Incoming.Index(Number(series.Value, series))));
        return lengths.TrueForAll(one => one.Length >= 0) && lengths.Sum(one => (long)one.Length) <= MostNumbers
            ? lengths
            : throw new ProtocolException($"sent {Excerpt(given)} as 'lengths'; none may be negative, and together at most {MostNumbers}");
    }

    /// <summary>A metric's answer to <c>end</c>.</summary>
    public static Dictionary<string, double> ReadResult(JsonElement message) =>
        Incoming.Text(message, "type") == "result" && message.TryGetProperty("values", out var values)
            ? Members(values, "its result").ToDictionary(NameOf, value => Number(value.Value, value))
            : throw new ProtocolException(
                $"answered 'end' with {Excerpt(message)}; a metric must send {{\"type\": \"result\", \"values\": {{…}}}}"
            );

    private static List<JsonProperty> Members(JsonElement value, string what) =>
        value.ValueKind == JsonValueKind.Object ? [.. value.EnumerateObject()]
        : Items(value).Count == 0 && what != "its result" ? []
        : throw new ProtocolException($"gave {Excerpt(value)} as {what}; it must be a dictionary from names to numbers");

    // A name that is not valid text is still reported as a bad name.
    private static string NameOf(JsonProperty member) =>
        System.Text.Encoding.UTF8.GetString(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8PropertyName(member));

    private static double Number(JsonElement value, JsonProperty owner) =>
        value.ValueKind switch
        {
            JsonValueKind.Number when value.TryGetDouble(out var number) => number,
            JsonValueKind.True or JsonValueKind.False => value.GetBoolean() ? 1 : 0,
            JsonValueKind.Null => double.NaN,
            _ => throw new ProtocolException($"gave {Excerpt(value)} as '{NameOf(owner)}'; it must be a finite number"),
        };
}
