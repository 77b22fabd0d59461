namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Small scenarios that mix all keys, and decisions that keep every rule except perhaps the batteries'.</summary>
internal static class RandomCases
{
    /// <summary>A scenario. One for the rules inside a slot may also schedule its downloads, and have arrivals at any time.</summary>
    public static string Scenario(Random random, bool isInside, bool hasReceivers)
    {
        // The second model does not know the errors of the gains from which a margin would start.
        var margin = hasReceivers ? random.Pick(null, null, null, "0 dB", "3 dB") : null;
        var download = random.Pick(0, 0.2 + 2 * random.NextDouble());
        var isScheduled = isInside && random.Next(5) < 2;
        return Invariant(
            $$"""
            seed: {{random.Next(1000)}}
            slots: {{random.Next(3, 13)}}
            network:
              area: [3, 3]
              swipt: {{random.Pick("true", "false")}}
              access: {{random.Pick("tdma", "fdma", "noma")}}
              shared_band: {{random.Pick("true", "false")}}
              wpt_sources: {{random.Pick("1", "2", "unlimited")}}
              estimation_error: {{(margin is null ? random.Pick(0, 0, 4) : 0)}} dB
              {{(margin is null ? "" : $"rate_margin: {margin}")}}
            timing:
              decision_delay: {{(isInside ? random.Pick(0, 0, 1, 1.5 * random.NextDouble()) : random.Pick(0, 3 * random.NextDouble()))}} ms
              switch_time: {{random.Pick(0, 0.3 * random.NextDouble())}} ms
              download_window: {{(isScheduled ? 0 : download)}} ms
              downloads: {{(isScheduled ? "scheduled" : "window")}}
              harvest_usable: {{random.Pick("next_slot", "at_once")}}
              channel_updates: {{random.Pick(1, 1, 2, 5)}}
            channel: {type: {{random.Pick("rayleigh", "gauss-markov", "fixed")}}, range: {{random.Pick("unlimited", "unlimited", "2")}}}
            ambient: {{Ambient(random)}}
            scheduler: {{(isInside || hasReceivers ? "{type: python, id: test}" : "round-robin")}}
            access_points: [{{Several(random.Next(1, 4), () =>
                AccessPoint(random, hasReceivers ? RandomReceivers.AccessPoint(random) : [])
            )}}]
            devices: [{{Several(random.Next(1, 4), () =>
                Group(random, download > 0 || isScheduled, isInside, hasReceivers ? RandomReceivers.Group(random, isScheduled) : [])
            )}}]
            """
        );
    }

    public static Plan Decide(Random random, World world, State state, bool hasReceivers)
    {
        var network = world.Network;
        Broadcast[] broadcasts =
        [
            .. from j in Shuffled(random, network.AccessPoints.Count).Take(random.Next(network.WptSources + 1))
            select new Broadcast(j, 3 * random.NextDouble(), network.Timing.RadioSeconds * random.Pick(0.3, 0.6, 1) * random.NextDouble()),
        ];
        var senders = Shuffled(random, world.DeviceCount)
            .Where(_ => random.Next(4) > 0)
            .ToLookup(_ => random.Next(network.AccessPoints.Count));
        var devices = Enumerable.Range(0, world.DeviceCount).ToArray();
        return new Plan(
            Array.ConvertAll(devices, device => Hertz(random, world, state, device)),
            broadcasts,
            [
                .. senders
                    .SelectMany(group => Uploads(random, network, broadcasts, group.Key, [.. group]))
                    .Select(upload => hasReceivers ? RandomReceivers.Vary(random, upload) : upload),
            ],
            [.. devices.Concat(devices).Where(device => world.HasTasks(device) && random.Next(20) == 0)]
        );
    }

    /// <summary>The plan with less asked of the devices that cannot pay; in the end, nothing.</summary>
    public static Plan Cheaper(Plan plan, double[] shortfallJoules, bool giveUp) =>
        plan with
        {
            Hertz = [.. plan.Hertz.Select((hertz, device) => shortfallJoules[device] <= 0 ? hertz : hertz * (giveUp ? 0 : 0.6))],
            Uploads =
            [
                .. from upload in plan.Uploads
                let isShort = shortfallJoules[upload.Device] > 0
                where !(isShort && giveUp)
                select isShort ? upload with { Watts = upload.Watts / 4 } : upload,
            ],
        };

    private static double Hertz(Random random, World world, State state, int i)
    {
        // A speed that ends the oldest tasks with the slot puts results exactly on deadlines.
        var device = world.Network.Devices[i];
        var exact =
            state.Waiting(i).Take(random.Next(1, 3)).Sum(job => job.FreeBits) * device.CyclesPerBit / world.Network.Timing.ComputeSeconds;
        return Math.Min(device.MaxCpuHertz, random.Pick(0, exact, random.LogUniform(1e7, 1e8), random.LogUniform(1e7, 4e8)));
    }

    private static List<Upload> Uploads(Random random, Network network, Broadcast[] broadcasts, int accessPoint, int[] devices)
    {
        var (uploads, takeTurns) = (new List<Upload>(), network.Access == MultipleAccess.Tdma);
        var room = network.Timing.RadioSeconds - Plan.WaitSeconds(network, broadcasts, accessPoint);
        foreach (var device in devices.TakeWhile(_ => room > 1e-5))
        {
            var seconds = room * (random.Next(4) == 0 ? 1 : 0.05 + 0.9 * random.NextDouble());
            double? share =
                network.Access == MultipleAccess.Fdma && random.Next(2) == 0 ? random.LogUniform(0.2, 1) / devices.Length : null;
            uploads.Add(new Upload(device, accessPoint, random.LogUniform(1e-5, 1e-2), seconds, share));
            room -= takeTurns ? seconds + network.Timing.SwitchSeconds : 0;
        }

        return uploads;
    }

    private static int[] Shuffled(Random random, int count) => [.. Enumerable.Range(0, count).OrderBy(_ => random.NextDouble())];

    private static string Several(int count, Func<string> next) => string.Join(",\n  ", Enumerable.Range(0, count).Select(_ => next()));

    private static string Ambient(Random random) =>
        random.Pick("none", "{type: constant, power: 2e-4}", "{type: uniform, max: 2e-3}", "on-off");

    private static string AccessPoint(Random random, (string, object?)[] more) =>
        Mapping([
            .. more,
            ("count", 1),
            ("placement", "uniform"),
            ("cpu_frequency", random.Pick("unlimited", "60 MHz", "700 MHz")),
            ("noise_power", random.LogUniform(1e-10, 1e-8)),
            ("energy_per_cycle", random.LogUniform(1e-10, 1e-8)),
            ("download_power", random.LogUniform(1e-4, 0.1)),
        ]);

    private static string Group(Random random, bool hasDownloads, bool isInside, (string, object?)[] more)
    {
        var hasTasks = random.Next(4) > 0;
        var deadline = Invariant($"{random.Pick(10, 20, 30, 2 + 8 * random.NextDouble(), 10 + 30 * random.NextDouble())} ms");
        var arrivals = random.Pick("poisson", "poisson", "bernoulli", "bernoulli", "uniform", "on-off", "saturated");
        var at = isInside && hasTasks && random.Next(4) > 0 ? "any_time" : null;
        return Mapping([
            .. more,
            ("count", random.Next(1, 3)),
            ("battery_capacity", random.LogUniform(3e-6, 1e-3)),
            ("initial_energy", random.Pick("0", "40%", "100%")),
            ("cycles_per_bit", random.Next(300, 1500)),
            ("overhead", 1 + random.NextDouble()),
            ("result_ratio", hasDownloads ? random.Pick(0, 0.2, 2) : 0),
            ("deadline", hasTasks && random.Next(4) > 0 ? deadline : "unlimited"),
            ("offloading", hasTasks ? random.Pick("partial", "binary") : "partial"),
            ("stop_when_done", hasTasks ? random.Pick("true", "false") : "false"),
            ("circuit_power", random.Pick(0, random.LogUniform(1e-5, 1e-3))),
            ("idle_power", random.Pick(0, random.LogUniform(1e-5, 3e-3))),
            ("arrivals", Mapping(("type", arrivals), ("at", at), ("scale", random.LogUniform(0.2, 2)))),
            ("harvester", random.Pick("linear", "logistic", "piecewise")),
            ("ambient", random.Pick(null, Ambient(random))),
        ]);
    }

    private static string Mapping(params (string Key, object? Value)[] entries) =>
        $"{{{string.Join(", ", entries.Where(entry => entry.Value is not null).Select(entry => Invariant($"{entry.Key}: {entry.Value}")))}}}";
}
