namespace Wpmec.Sim.Tests;

/// <summary>Random scenarios for one bundled scheduler.</summary>
internal static class FeatureMix
{
    /// <summary>A scenario with all keys drawn, and the keys that the scheduler may name in refusing it.</summary>
    public static (string Yaml, List<string> Reasons) Mix(Random random, string scheduler, string at)
    {
        var (hasCircuit, stops, isAtOnce) = (random.Next(3) == 0, random.Next(4) > 0, random.Next(2) == 0);
        var (error, updates, download) = (random.Pick(0, 0, 4), random.Pick(1, 1, 3), random.Pick(0, 1.5));
        var reasons = new List<string>();
        if (
            hasCircuit
            && scheduler is not ("lco" or "priced" or "round-robin" or "max-weight" or "edf" or "equal-share" or "earliest-finish")
        )
        {
            reasons.Add("circuit_power");
        }

        if (scheduler == "lodco" && !stops)
        {
            reasons.Add("stop_when_done");
        }

        if (scheduler == "harvest-then-transmit" && isAtOnce && (error > 0 || updates > 1))
        {
            reasons.Add("estimation_error or channel_updates");
        }

        var options = scheduler switch
        {
            "lodco" => Invariant(
                $", V: {random.LogUniform(1e-10, 1e-8)}, drop_cost: 50 ms, min_energy: 1e-6, max_energy: {random.LogUniform(1e-5, 2e-4)}"
            ),
            "equal-share" or "edf" or "earliest-finish" => Invariant($", wpt_share: {random.Pick(0, 0.3, 0.5, 0.95, 1)}"),
            _ => "",
        };
        var yaml = Invariant(
            $$"""
            seed: {{random.Next(1000)}}
            slots: 60
            network:
              area: [{{random.Next(1, 12)}}, {{random.Next(1, 12)}}]
              swipt: {{random.Pick("true", "false")}}
              access: {{random.Pick("tdma", "fdma", "noma")}}
              shared_band: {{random.Pick("true", "false")}}
              wpt_sources: {{random.Pick("1", "2", "unlimited")}}
              estimation_error: {{error}}
            timing:
              decision_delay: {{random.Pick(0, 3 * random.NextDouble())}} ms
              switch_time: {{random.Pick(0, 2 * random.NextDouble())}} ms
              download_window: {{download}} ms
              harvest_usable: {{(isAtOnce ? "at_once" : "next_slot")}}
              channel_updates: {{updates}}
            access_points: {count: {{random.Next(1, 4)}}, placement: uniform, cpu_frequency: {{random.Pick("unlimited", "200 MHz")}}}
            devices:{{Group(stops && (scheduler == "lodco" || random.Next(2) == 0))}}{{Group(scheduler == "lodco" || random.Next(4) == 0)}}
            channel: {type: {{random.Pick("rayleigh", "gauss-markov", "fixed")}}, range: {{random.Pick("unlimited", "5")}}}
            ambient: {{random.Pick("none", "constant", "on-off", "{type: uniform, max: 5 mW}")}}
            harvester: {{random.Pick("linear", "logistic", "piecewise")}}
            scheduler: {type: {{scheduler}}{{options}}}
            """
        );
        return (scheduler == "earliest-finish" ? yaml.Replace("type: saturated", "type: exponential") : yaml, reasons);

        // A deadline gives a device tasks, which one scheduler needs.
        string Longest(bool stopsWhenDone) => scheduler == "earliest-finish" && !stopsWhenDone ? "1 s" : "unlimited";

        string Group(bool stopsWhenDone) =>
            Invariant(
                $"""

                  - count: {random.Next(1, 4)}
                    battery_capacity: {random.LogUniform(1e-5, 1e-2)}
                    initial_energy: {random.Pick(0, 40, 100)}%
                    max_cpu_frequency: {random.Pick(0, 5e7, 5e8, 5e8)}
                    max_offload_power: {random.Pick(0, 1e-4, 0.1, 0.1)}
                    result_ratio: {(download > 0 ? random.Pick(0, 0.2) : 0)}
                    deadline: {random.Pick(Longest(stopsWhenDone), Longest(stopsWhenDone), "2 ms", "10 ms", "27 ms")}
                    offloading: {random.Pick("partial", "partial", "binary")}
                    stop_when_done: {(stopsWhenDone ? "true" : "false")}
                    circuit_power: {(hasCircuit ? random.LogUniform(1e-6, 1e-2) : 0)}
                    idle_power: {random.Pick(0, random.LogUniform(1e-6, 1e-3))}
                    arrivals:
                      type: {random.Pick("uniform", "poisson", "bernoulli", "periodic", "saturated")}
                      at: {(at == "any_time" && random.Next(4) > 0 ? at : "slot_end")}
                """
            );
    }

    /// <summary>Overrides that give the tasks their own needs, the devices buffers, and the servers cores, sharing and a cloud, at random.</summary>
    public static string[] ServerKeys(Random random)
    {
        List<string> keys = [.. Server("access_points")];
        foreach (var group in (string[])["devices.0", "devices.1"])
        {
            keys.AddRange(
                Sometimes($"{group}.arrivals.cycles_per_bit", "300", "{uniform: [10, 4000]}", "{exponential: 1000}", "{choice: [1, 9000]}")
            );
            keys.AddRange(Sometimes($"{group}.arrivals.deadline", "15 ms", "{uniform: [1 ms, 60 ms]}", "{exponential: 20 ms}"));
            keys.AddRange(random.Pick<string[]>([], [], [$"{group}.buffer=2500"], [$"{group}.buffer_tasks={random.Next(1, 4)}"]));
            keys.AddRange(Sometimes($"{group}.when_full", "drop_old"));
        }

        if (random.Next(3) > 0)
        {
            keys.Add(
                $"access_points.backhaul={{rate: {random.Pick("unlimited", "300 kb/s")}, latency: {random.Pick(0, 3)} ms, energy_per_bit: 1 nJ}}"
            );
            keys.AddRange(random.Next(3) > 0 ? [.. Server("cloud"), .. Sometimes("access_points.forward_above", "0", "5 ms")] : []);
        }

        return [.. keys];

        string[] Sometimes(string key, params string[] values) => random.Next(3) > 0 ? [$"{key}={random.Pick(values)}"] : [];

        string[] Server(string key) =>
            [
                $"{key}.cores={random.Pick("1", "3", "unlimited")}",
                $"{key}.sharing={random.Pick("fifo", "tasks", "devices")}",
                .. random.Next(4) > 0
                    ? (string[])[$"{key}.cpu_frequency={random.Pick(50, 800)} MHz", $"{key}.cpu_energy_coefficient=1e-27"]
                    : [],
            ];
    }
}
