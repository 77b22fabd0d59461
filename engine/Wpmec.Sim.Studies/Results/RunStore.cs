using System.Collections.ObjectModel;
using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>
/// Every finished run and bound, in a file named by its key. A file appears whole or not at all, and none is ever removed.
/// </summary>
internal sealed class RunStore(string folder)
{
    public bool Has(string key) => File.Exists(PathOf(key));

    public RunMetrics? Read(string key) => Read(key, ReadMetrics);

    private static RunMetrics ReadMetrics(JsonElement stored) =>
        new(
            Array.ConvertAll(Metric.All, metric => Json.Number(stored.GetProperty(metric.Name))),
            [.. stored.GetProperty("delay_quantiles_s").EnumerateArray().Select(quantile => quantile.GetDouble())],
            stored.GetProperty("fingerprint").GetString()!
        )
        {
            Stability = stored.GetProperty("stability").GetString() is { } word ? Enum.Parse<Stability>(word, ignoreCase: true) : null,
            Own =
            [
                .. from own in stored.GetProperty("own").EnumerateArray()
                select new OwnValue(
                    own.GetProperty("name").GetString()!,
                    Json.Number(own.GetProperty("value")),
                    own.GetProperty("published").GetBoolean()
                ),
            ],
            Paths = AccessPointPaths.AreIn(stored) ? ReadOnlyDictionary<int, Position[]>.Empty : null,
            HasSettled = stored.GetProperty("settled").GetBoolean(),
            Warnings = [.. stored.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()!)],
        };

    public DeviceTotals? ReadDevices(string key) => Read(key, DeviceResults.Restore);

    public Dictionary<int, Position[]>? ReadPaths(string key) => Read(key, AccessPointPaths.Restore);

    public void Write(string key, RunMetrics metrics) => Write(key, json =>
        {
            Json.WriteBuiltInMetrics(json, metrics);
            Json.WriteList(json, "own", metrics.Own, own =>
            {
                json.WriteString("name", own.Name);
                Json.WriteNumber(json, "value", own.Value);
                json.WriteBoolean("published", own.IsPublished);
            });
            Json.WriteTexts(json, "warnings", metrics.Warnings);
            json.WriteStartArray("delay_quantiles_s");
            Array.ForEach(metrics.DelayQuantiles, json.WriteNumberValue);
            json.WriteEndArray();
            DeviceResults.Store(json, metrics.Devices!);
            AccessPointPaths.Store(json, metrics.Paths);
        });

    public BoundResult? ReadBound(string key) =>
        Read(key, stored => new BoundResult(
            stored.GetProperty("status").GetString()!,
            Json.Number(stored.GetProperty(BoundResult.EnergyName)),
            Json.Number(stored.GetProperty(BoundResult.ErrorName)),
            stored.GetProperty("reason").GetString()!
        ));

    public void Write(string key, BoundResult bound) => Write(key, bound.WriteTo);

    private T? Read<T>(string key, Func<JsonElement, T> read)
        where T : class
    {
        try
        {
            using var stored = Has(key) ? JsonDocument.Parse(File.ReadAllBytes(PathOf(key))) : null;
            return stored is null ? null : read(stored.RootElement);
        }
        catch (Exception exception) when (Json.IsMalformed(exception))
        {
            // A power cut can leave a file without its contents. That run is done again.
            return null;
        }
    }

    private void Write(string key, Action<Utf8JsonWriter> writeFields)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(key))!);
        Json.WriteObject(PathOf(key), writeFields);
    }

    private string PathOf(string key) => Path.Combine(folder, key[..2], key + ".json");
}
