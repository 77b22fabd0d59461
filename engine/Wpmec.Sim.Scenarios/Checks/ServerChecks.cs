namespace Wpmec.Sim.Scenarios;

/// <summary>The rules that tie the keys of servers, backhauls and buffers to each other. Each finding has the key that it is about.</summary>
internal static class ServerChecks
{
    public static IEnumerable<(string Message, string[] Key)> Errors(RunSettings settings)
    {
        foreach (var (server, key) in ServersOf(settings))
        {
            if (!IsCount(server.Cores))
            {
                yield return ("cores is a count; give a whole number, or unlimited", [.. key, "cores"]);
            }

            if (server is { CpuEnergyCoefficient: > 0, CpuHertz: double.PositiveInfinity, Sharing: not ServerSharing.Scheduler })
            {
                yield return (
                    "a cycle at an unlimited speed would cost unlimited energy; set cpu_frequency",
                    [.. key, "cpu_energy_coefficient"]
                );
            }

            if (
                server is AccessPointGroup group
                && double.IsFinite(group.ForwardAboveSeconds)
                && (group.Backhaul is null || settings.Cloud is null)
            )
            {
                var missing = group.Backhaul is null
                    ? "a backhaul, as in backhaul: {rate: 10 Mb/s}"
                    : "a cloud, as in cloud: {cores: unlimited}";
                yield return ($"forward_above needs {missing}", [.. key, "forward_above"]);
            }
        }

        foreach (var (index, _) in settings.Devices.Index().Where(group => !IsCount(group.Item.BufferTasks)))
        {
            yield return ("buffer_tasks is a count; give a whole number, or unlimited", ["devices", $"{index}", "buffer_tasks"]);
        }
    }

    /// <summary>Keys that are set and have no effect.</summary>
    public static IEnumerable<(string Message, string[] Key)> Warnings(RunSettings settings)
    {
        if (settings.Cloud is not null && settings.AccessPoints.All(group => group.Backhaul is null))
        {
            yield return ("no access point has a backhaul, so nothing can reach the cloud", ["cloud"]);
        }

        foreach (var (server, key) in ServersOf(settings))
        {
            if (server is { CpuHertz: double.PositiveInfinity, Sharing: ServerSharing.Tasks or ServerSharing.Devices })
            {
                yield return ("cpu_frequency is unlimited, so jobs take no time and sharing has no effect", [.. key, "sharing"]);
            }

            if (
                server is AccessPointGroup { ForwardAboveSeconds: > 0 and < double.PositiveInfinity }
                && double.IsInfinity(server.CpuHertz * server.Cores)
            )
            {
                yield return ("the server is unlimited, so no work waits there and no job is forwarded", [.. key, "forward_above"]);
            }
        }

        foreach (var (index, group) in settings.Devices.Index())
        {
            if (group is { WhenFull: WhenFull.DropOld, BufferBits: double.PositiveInfinity, BufferTasks: double.PositiveInfinity })
            {
                yield return ("when_full has no effect without buffer or buffer_tasks", ["devices", $"{index}", "when_full"]);
            }
        }
    }

    private static bool IsCount(double value) => double.IsInfinity(value) || double.IsInteger(value);

    private static IEnumerable<(IServer Server, string[] Key)> ServersOf(RunSettings settings) =>
        settings
            .AccessPoints.Select((group, index) => ((IServer)group, new[] { "access_points", $"{index}" }))
            .Concat(settings.Cloud is { } cloud ? [(cloud, ["cloud"])] : []);
}
