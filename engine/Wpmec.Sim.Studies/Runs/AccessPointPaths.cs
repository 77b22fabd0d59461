using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>Follows the access points for the map, if the channel shows their positions.</summary>
internal sealed class AccessPointPaths : IProbe
{
    private const string Observation = "ap_xy_m";
    private const string Stored = "ap_paths";
    private const int MostCorners = 5000;

    private readonly List<Position>[] paths;
    private readonly long slots;
    private readonly long slotsPerCorner;

    private AccessPointPaths(RunSetup setup)
    {
        paths = [.. setup.Network.AccessPoints.Select(accessPoint => new List<Position> { accessPoint.Position })];
        (slots, slotsPerCorner) = (setup.Slots, 1 + (setup.Slots - 1) / (1 + MostCorners / paths.Length));
    }

    /// <summary>By access point, for those that have moved.</summary>
    public Dictionary<int, Position[]> Moved =>
        paths.Index().Where(path => path.Item.Count > 1).ToDictionary(path => path.Index, path => path.Item.ToArray());

    /// <summary>Returns null if the channel does not show them.</summary>
    public static AccessPointPaths? Of(RunSetup setup) =>
        setup.Steered?.Observations.Any(seen => seen is { Name: Observation, IsComplex: false, Shape: [("ap", _), (_, 2)] }) == true
            ? new(setup)
            : null;

    public static void Store(Utf8JsonWriter json, IReadOnlyDictionary<int, Position[]>? paths)
    {
        if (paths is { Count: > 0 })
        {
            Json.WriteList(json, Stored, paths, path =>
            {
                json.WriteNumber("ap", path.Key);
                json.WriteBase64String("corners", MemoryMarshal.AsBytes(path.Value.AsSpan()));
            });
        }
    }

    public static bool AreIn(JsonElement stored) => stored.TryGetProperty(Stored, out _);

    public static Dictionary<int, Position[]> Restore(JsonElement stored) =>
        stored
            .GetProperty(Stored)
            .EnumerateArray()
            .ToDictionary(
                path => path.GetProperty("ap").GetInt32(),
                path => MemoryMarshal.Cast<byte, Position>(path.GetProperty("corners").GetBytesFromBase64()).ToArray()
            );

    public void SlotEnded(SlotReport report)
    {
        if ((report.Slot + 1) % slotsPerCorner != 0 && report.Slot + 1 < slots)
        {
            return;
        }

        var xy = report.Closing.Observed(Observation);
        for (var j = 0; j < paths.Length; j++)
        {
            if (new Position(xy[j], xy[paths.Length + j]) is var at && at != paths[j][^1] && double.IsFinite(at.X + at.Y))
            {
                paths[j].Add(at);
            }
        }
    }
}
