namespace Wpmec.Sim.Tests;

/// <summary>Overrides that give a scenario shared servers, backhauls, a cloud, buffers and tasks of their own, at random.</summary>
internal static class RandomServers
{
    private static readonly string[] RoundKeys =
    [
        "timing.switch_time=0",
        "timing.downloads=window",
        "timing.download_window=2 ms",
        "devices.battery_capacity=1 J",
        "devices.initial_energy=50%",
        "devices.max_cpu_frequency=500 MHz",
        "devices.max_offload_power=0.1",
        "devices.cycles_per_bit=1000",
    ];

    /// <param name="random">The source of the choices.</param>
    /// <param name="plain">The scenario without them.</param>
    /// <param name="isRound">Whether sizes, speeds and times are round, so that events coincide.</param>
    /// <param name="mayHaveSamples">Whether some devices may wait to be asked for samples.</param>
    public static string[] Keys(Random random, RunSettings plain, bool isRound, bool mayHaveSamples = false)
    {
        var (hasCloud, mayBeScheduled) = (random.Next(8) > 0, random.Next(3) == 0);
        double Around(double value) => value * (isRound ? random.Pick(0.5, 1, 2) : random.LogUniform(0.3, 3));
        string Law(double value) =>
            random.Pick(
                Invariant($"{Around(value)}"),
                Invariant($"{{choice: [{Around(value)}, {Around(value)}]}}"),
                isRound ? Invariant($"{{choice: [{value / 2}, {value}, {2 * value}]}}") : Invariant($"{{exponential: {value}}}"),
                isRound ? Invariant($"{value}") : Invariant($"{{uniform: [{value / 4}, {2 * value}]}}")
            );

        IEnumerable<string> Server()
        {
            var isUnlimited = random.Next(6) == 0;
            yield return isUnlimited ? "cpu_frequency=unlimited" : Invariant($"cpu_frequency={Around(random.Pick(1e7, 2.5e7, 1e8))}");
            yield return $"cores={random.Pick("1", "1", "2", "2", "2", "3", "unlimited")}";
            yield return $"sharing={(mayBeScheduled && random.Next(2) == 0 ? "scheduler" : random.Pick("fifo", "tasks", "devices"))}";
            yield return $"cpu_energy_coefficient={(isUnlimited ? "0" : random.Pick("0", "1e-25"))}";
        }

        IEnumerable<string> Backhaul()
        {
            yield return $"backhaul.rate={random.Pick("unlimited", Invariant($"{Around(5e4)}"), Invariant($"{Around(2.5e5)}"))}";
            yield return Invariant($"backhaul.latency={random.Pick(0, Around(1e-3), Around(4e-3))}");
            yield return "backhaul.energy_per_bit=1e-7";
            yield return $"forward_above={(hasCloud ? random.Pick("unlimited", "0", Invariant($"{Around(2e-3)}")) : "unlimited")}";
        }

        IEnumerable<string> Tasks()
        {
            var type = mayHaveSamples && random.Next(4) == 0 ? "on-demand" : random.Pick("poisson", "poisson", "bernoulli");
            var own =
                random.Pick("", $", cycles_per_bit: {Law(1000)}") + random.Pick("", $", deadline: {Law(0.01)}", $", deadline: {Law(0.02)}");
            yield return $"arrivals={{type: {type}, at: {random.Pick("slot_end", "any_time")}, scale: 1, task_size: {Law(500)}{own}}}";
            var (hasBits, hasCount) = (random.Next(3) == 0, random.Next(3) == 0);
            yield return hasBits ? Invariant($"buffer={Around(1500)}") : "buffer=unlimited";
            yield return hasCount ? $"buffer_tasks={random.Next(1, 5)}" : "buffer_tasks=unlimited";
            yield return $"when_full={(hasBits || hasCount ? random.Pick("drop_new", "drop_old") : "drop_new")}";
        }

        IEnumerable<string> Bits() =>
            [
                $"arrivals={{type: {(mayBeScheduled ? "constant" : random.Pick("constant", "saturated"))}, at: slot_end, scale: 1}}",
                "deadline=unlimited",
                "offloading=partial",
                "stop_when_done=false",
            ];

        return
        [
            .. isRound ? RoundKeys.Append($"timing.decision_delay={random.Pick(0, 0, 1)} ms") : [],
            .. hasCloud ? Server().Append("energy_per_cycle=3e-9").Select(key => $"cloud.{key}") : [],
            .. from index in Enumerable.Range(0, plain.AccessPoints.Count)
            from key in Server().Concat(random.Next(6) > 0 ? Backhaul() : [])
            select $"access_points.{index}.{key}",
            .. from index in Enumerable.Range(0, plain.Devices.Count)
            from key in random.Next(5) > 0 ? Tasks() : Bits()
            select $"devices.{index}.{key}",
        ];
    }

    /// <summary>The servers that a task which is uploaded to an access point can reach.</summary>
    public static int[] Reachable(Network network, int accessPoint) =>
        network.AccessPoints[accessPoint].Backhaul is null
            ? [accessPoint]
            : [.. Enumerable.Range(0, network.AccessPoints.Count), .. network.Cloud is null ? [] : new[] { Cloud.Server }];

    public static IServer ServerOf(this Network network, int server) =>
        server == Cloud.Server ? network.Cloud! : network.AccessPoints[server];

    /// <summary>New speeds for some of the tasks, such that all the speeds fit whichever server their tasks meet at.</summary>
    public static List<(long Task, double Hertz)> Speeds(
        Random random,
        Network network,
        Dictionary<long, double> speeds,
        Func<long, IEnumerable<int?>> serversOf
    )
    {
        IServer[] all = [.. network.AccessPoints, .. network.Cloud is { } cloud ? new[] { cloud } : []];
        var (scheduled, changes) = (Array.FindAll(all, server => server.Sharing == ServerSharing.Scheduler), new List<(long, double)>());
        bool MayHaveSpeed(long id) =>
            scheduled.Length > 0 && serversOf(id).OfType<int>().All(server => scheduled.Contains(network.ServerOf(server)));
        foreach (var id in speeds.Keys.Where(id => MayHaveSpeed(id) && random.Next(3) == 0).OrderBy(_ => random.Next()).ToList())
        {
            var spare = scheduled.Min(server => server.CpuHertz * server.Cores) - speeds.Values.Sum() + speeds[id];
            var most = Math.Min(scheduled.Min(server => server.CpuHertz), 4e8);
            speeds[id] = Math.Clamp(spare, 0, most) * random.Pick(0, 0.25, 0.5, 1) is > 1e3 and var hertz ? hertz : 0;
            changes.Add((id, speeds[id]));
        }

        return changes;
    }
}
