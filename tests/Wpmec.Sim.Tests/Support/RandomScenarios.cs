namespace Wpmec.Sim.Tests;

/// <summary>Small scenarios with every feature drawn at random.</summary>
internal static class RandomScenarios
{
    public static readonly string[] Schedulers =
    [
        "proposed",
        "lco",
        "fo",
        "myopic",
        "priced",
        "round-robin",
        "max-weight",
        "harvest-then-transmit",
    ];

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static double LogUniform(this Random random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    public static string Next(Random random, string scheduler = "proposed", bool withTasks = false)
    {
        var download = random.Pick(0, 2 * random.NextDouble());
        return Invariant(
            $$"""
            seed: {{random.Next(1000)}}
            slots: 120
            network: {swipt: {{random.Pick("true", "false")}}, area: [{{random.Next(1, 12)}}, {{random.Next(1, 12)}}]}
            timing:
              decision_delay: {{random.Pick(0, 3 * random.NextDouble())}} ms
              switch_time: {{random.Pick(0, random.NextDouble())}} ms
              download_window: {{download}} ms
              harvest_usable: {{random.Pick("next_slot", "at_once")}}
            access_points:
              - {count: {{random.Next(1, 4)}}, placement: uniform, cpu_frequency: {{random.Pick("unlimited", "50 MHz", "1 GHz")}}}
              - {count: {{random.Next(0, 3)}}, placement: uniform, max_wpt_power: {{random.Pick(0, 1, 5)}}, energy_per_cycle: {{random.Pick(
                0,
                1e-13,
                1e-9
            )}}}
            devices: [{{Group(1)}}, {{Group(0)}}]
            channel: {type: {{random.Pick("rayleigh", "rician", "gauss-markov", "fixed")}}, range: {{random.Pick(
                "unlimited",
                "4"
            )}}, shadowing: {{random.Pick(0, 6)}}}
            arrivals: {type: {{random.Pick("uniform", "poisson", "on-off", "periodic", "exponential")}}, scale: {{random.LogUniform(
                0.01,
                5
            )}}}
            harvester: {{random.Pick("linear", "linear", "logistic", "piecewise")}}
            scheduler: {{(
                scheduler is "proposed" or "lco" or "fo" or "myopic"
                    ? Invariant($"{{type: {scheduler}, V: {random.LogUniform(0.1, 1e4)}, battery_weight: {random.LogUniform(1e8, 1e12)}}}")
                    : scheduler
            )}}
            """
        );

        string Group(int least) =>
            Invariant(
                $$"""
                {count: {{random.Next(least, 5)}}, battery_capacity: {{random.LogUniform(1e-6, 1e-2)}}, initial_energy: {{random.Pick(
                    0,
                    40,
                    100
                )}}%,
                    max_cpu_frequency: {{random.Pick(0, 5e7, 5e8, 5e8)}}, max_offload_power: {{random.Pick(
                    0,
                    1e-5,
                    0.1,
                    0.1
                )}}, cycles_per_bit: {{random.Next(200, 2000)}},
                    result_ratio: {{(download > 0 ? random.Pick(0, 0.1, 2) : 0)}}{{(withTasks ? TaskKeys(random) : "")}}}
                """
            );
    }

    /// <summary>Overrides that switch the radio's features and circuit power on at random.</summary>
    public static string[] RadioKeys(Random random) =>
        [
            $"network.access={random.Pick("tdma", "fdma", "noma")}",
            $"network.shared_band={random.Pick(true, false)}",
            $"network.wpt_sources={random.Pick("1", "2", "unlimited")}",
            $"network.estimation_error={random.Pick(0, 3)}",
            $"timing.channel_updates={random.Pick(1, 1, 2, 5)}",
            $"devices.circuit_power={random.Pick("0", "5 uW")}",
        ];

    /// <summary>Overrides that limit what the first group's devices can do at once, and switch the other receiver designs on, at random.</summary>
    public static string[] ReceiverKeys(Random random) =>
        [
            $"devices.0.harvest_while_sending={random.Pick(true, false)}",
            $"devices.0.harvest_while_computing={random.Pick(true, false)}",
            $"devices.0.compute_while_sending={random.Pick(true, false)}",
            $"devices.0.swipt={random.Pick(true, false)}",
            $"access_points.0.duplex={random.Pick("half", "full")}",
            $"access_points.0.self_interference={random.Pick("0", "1e-9")}",
            $"devices.power_split={random.Pick("0", "0.5")}",
            .. random.Pick<string[]>([], ["devices.restart_level=20%", "devices.receive_power=50 uW", "devices.backscatter_power=1 uW"]),
            .. random.Pick<string[]>([], [], ["network.rate_margin=1 dB"]),
        ];

    private static string TaskKeys(Random random) =>
        Invariant($", deadline: {random.Pick("unlimited", "10 ms", "30 ms", Invariant($"{random.LogUniform(1, 200)} ms"))}")
        + $", offloading: {random.Pick("partial", "binary")}, stop_when_done: {random.Pick(true, false)}"
        + $", idle_power: {random.Pick("0", "0", "20 uW")}, ambient: {random.Pick("none", "uniform", "on-off")}"
        + random.Pick("", "", "", ", arrivals: bernoulli", ", arrivals: saturated");
}
