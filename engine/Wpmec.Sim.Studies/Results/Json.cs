using System.Text.Encodings.Web;
using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>Small helpers for the JSON of result folders and of the command line.</summary>
internal static class Json
{
    public static readonly JsonWriterOptions Readable = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>What stands beside the metrics in the command line's JSON. A user's metric of such a name is only in the tables.</summary>
    public static readonly string[] OtherMembers = ["scenario", "point", "key", "value", "low", "high", "steps", "status", "note", "runs"];

    public static void WriteObject(string path, Action<Utf8JsonWriter> writeFields) => Paths.WriteAtomically(path, file =>
        {
            using var json = new Utf8JsonWriter(file, Readable);
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        });

    public static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteMetrics(Utf8JsonWriter json, RunMetrics metrics, IEnumerable<string>? ownNames = null)
    {
        WriteBuiltInMetrics(json, metrics);
        foreach (var name in (ownNames ?? metrics.Own.Select(own => own.Name)).Except(OtherMembers))
        {
            WriteNumber(json, name, metrics[name]);
        }
    }

    public static void WriteBuiltInMetrics(Utf8JsonWriter json, RunMetrics metrics)
    {
        foreach (var (metric, value) in Metric.All.Zip(metrics.Values))
        {
            WriteNumber(json, metric.Name, value);
        }

        json.WriteString("fingerprint", metrics.Fingerprint);
        json.WriteString("stability", metrics.Stability is { } verdict ? OptionInfo.Word(verdict) : null);
        json.WriteBoolean("settled", metrics.HasSettled == true);
    }

    public static void WriteList<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static double? Number(JsonElement value) => value.ValueKind == JsonValueKind.Null ? null : value.GetDouble();

    public static bool IsMalformed(Exception exception) =>
        exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException;
}
