using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>Tells the client what an expert would decide, in the form in which the client can send it back.</summary>
internal static class Advice
{
    public static void SendAdvice(this Wire wire, Decision decision) => wire.SendJson("advice", json =>
        {
            json.WriteStartObject("decision");
            Outgoing.WriteArray(json, "cpu_hz", decision.CpuHertz);
            json.WriteStartArray("wpt");
            foreach (var (accessPoint, watts, seconds) in decision.WptWindows)
            {
                WriteObject(json, ("ap", accessPoint), ("power_w", watts), ("duration_s", seconds));
            }

            json.WriteEndArray();
            json.WriteStartArray("uploads");
            foreach (var upload in decision.Uploads)
            {
                WriteObject(
                    json,
                    ("device", upload.Device),
                    ("ap", upload.AccessPoint),
                    ("power_w", upload.Watts),
                    ("duration_s", upload.Seconds),
                    ("share", upload.HasShare ? upload.Share : double.NaN)
                );
            }

            json.WriteEndArray();
            Outgoing.WriteArray(json, "drops", [.. decision.Drops]);
            json.WriteEndObject();
        });

    private static void WriteObject(Utf8JsonWriter json, params ReadOnlySpan<(string Name, double Value)> fields)
    {
        json.WriteStartObject();
        foreach (var (name, value) in fields)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumber(name, value);
            }
            else
            {
                json.WriteNull(name);
            }
        }

        json.WriteEndObject();
    }
}
