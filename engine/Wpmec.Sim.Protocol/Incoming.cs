using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>Reads the messages that the simulator receives. It checks their form; the kernel checks the physics.</summary>
internal static class Incoming
{
    private const int MostSeries = 64;

    /// <summary>Room for any honest message about this many devices.</summary>
    public static int LongestMessage(int devices) => (1 << 20) + devices * (256 + 32 * MostSeries);

    /// <summary>The encoding that the program chooses, and the names of the series that it will publish.</summary>
    public static (bool IsBinary, string[] Series) ReadReady(JsonElement message)
    {
        if (Text(message, "type") != "ready")
        {
            throw new ProtocolException(
                $"answered 'start' with {Excerpt(message)}; it must send {{\"type\": \"ready\", \"protocol\": {Wire.Version}}}"
            );
        }

        if (Number(message, "protocol") != Wire.Version)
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

    public static void ReadDecision(JsonElement message, Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
    {
        foreach (var field in message.EnumerateObject())
        {
            if (field.NameEquals("cpu_hz"))
            {
                ReadPerDevice(field, decision.CpuHertz);
            }
            else if (field.NameEquals("wpt"))
            {
                Items(field.Value)
                    .ForEach(wpt => decision.TransferPower(Index(Number(wpt, "ap")), Number(wpt, "power_w"), Number(wpt, "duration_s")));
            }
            else if (field.NameEquals("uploads"))
            {
                Items(field.Value).ForEach(upload => ReadUpload(upload, decision));
            }
            else if (published.FirstOrDefault(series => field.NameEquals(series.Name)).Values is { } values)
            {
                ReadPerDevice(field, values);
            }
            else if (field.NameEquals("drops"))
            {
                Items(field.Value)
                    .ForEach(device =>
                        decision.Drop(
                            Index(
                                AsNumber(device)
                                    ?? throw new ProtocolException($"sent {Excerpt(device)} in drops; it must be a device's index")
                            )
                        )
                    );
            }
            else if (!field.NameEquals("type") || Text(message, "type") != "decision")
            {
                throw new ProtocolException(
                    $"sent {Wire.Excerpt(System.Text.Encoding.UTF8.GetBytes(field.ToString()))}; "
                        + "a decision has cpu_hz, wpt, uploads, drops and the series that it publishes"
                );
            }
        }
    }

    /// <summary>The binary form: the WPT window, the frequencies, the published series, then four numbers per upload.</summary>
    public static void ReadDecision(ReadOnlySpan<byte> payload, Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
    {
        var devices = decision.CpuHertz.Length;
        var fixedBytes = sizeof(double) * (3 + devices * (1 + published.Count));
        if (payload.Length < fixedBytes || (payload.Length - fixedBytes) % (4 * sizeof(double)) != 0)
        {
            throw new ProtocolException(
                $"sent a decision of {payload.Length} bytes; for {devices} devices it has {fixedBytes}, and 32 more for each upload"
            );
        }

        var numbers = MemoryMarshal.Cast<byte, double>(payload);
        decision.TransferPower(Index(numbers[0]), numbers[1], numbers[2]);
        numbers.Slice(3, devices).CopyTo(decision.CpuHertz);
        for (var k = 0; k < published.Count; k++)
        {
            numbers.Slice(3 + devices * (k + 1), devices).CopyTo(published[k].Values);
        }

        for (var uploads = numbers[(fixedBytes / sizeof(double))..]; !uploads.IsEmpty; uploads = uploads[4..])
        {
            decision.Upload(Index(uploads[0]), Index(uploads[1]), uploads[2], uploads[3]);
        }
    }

    private static void ReadUpload(JsonElement upload, Decision decision)
    {
        var (device, accessPoint) = (Index(Number(upload, "device")), Index(Number(upload, "ap")));
        var (watts, seconds) = (Number(upload, "power_w"), Number(upload, "duration_s"));
        if (upload.TryGetProperty("share", out var share) && Items(share).Count > 0)
        {
            decision.Upload(device, accessPoint, watts, seconds, Number(upload, "share"));
        }
        else
        {
            decision.Upload(device, accessPoint, watts, seconds);
        }
    }

    /// <summary>MATLAB writes a list of one as the item alone, and nothing as an empty list.</summary>
    private static List<JsonElement> Items(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => [.. value.EnumerateArray()],
            JsonValueKind.Null or JsonValueKind.Undefined => [],
            _ => [value],
        };

    private static void ReadPerDevice(JsonProperty field, Span<double> values)
    {
        var items = Items(field.Value);
        if (items.Count != values.Length)
        {
            throw new ProtocolException($"sent {items.Count} values in {field.Name}; there are {values.Length} devices");
        }

        for (var i = 0; i < values.Length; i++)
        {
            values[i] = AsNumber(items[i])
                ?? throw new ProtocolException($"sent {Excerpt(items[i])} in {field.Name} for device {i}; it must be a number");
        }
    }

    private static double Number(JsonElement owner, string name) =>
        (owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? AsNumber(value) : null)
        ?? throw new ProtocolException($"sent {Excerpt(owner)}, which needs a number '{name}'");

    private static double? AsNumber(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) ? number : null;

    private static int Index(double value) =>
        double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw new ProtocolException(FormattableString.Invariant($"sent {value} as an index; it must be a whole number"));

    private static string Excerpt(JsonElement value) => Wire.Excerpt(JsonMarshal.GetRawUtf8Value(value));
}
