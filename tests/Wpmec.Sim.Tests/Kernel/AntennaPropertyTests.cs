using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>What must hold of beams and controls in any scenario.</summary>
internal sealed class AntennaPropertyTests : Sandbox
{
    private const int Slots = 10;

    private static readonly string[] Accesses = ["tdma", "fdma", "noma", "sdma"];

    [Test]
    [Category("Slow")]
    public void Recorded_beams_and_controls_replay_exactly_and_the_balances_hold()
    {
        var (random, tables) = (new Random(35), "");
        for (var trial = 0; trial < 40; trial++)
        {
            var (yaml, keys) = Draw(random, [.. AntennaKeys(random), .. SteeringKeys(random)]);
            var (text, pilot, told) = (new StringWriter(), new Pilot(random), $"{yaml}\n{string.Join(' ', keys)}");
            DecisionTable? table = null;
            var first = new Observed(Settings(yaml, keys), (slot, decision) =>
            {
                pilot.Decide(slot, decision);
                (table ??= new DecisionTable(new CsvWriter(text), slot.Network, Slots)).Add(slot, decision);
            });
            var replay = yaml.Replace("{type: python, id: test}", $"{{type: trace, file: {trial}.csv}}", StringComparison.Ordinal);
            Write($"{trial}.csv", text.ToString());
            var again = new Observed(Settings(replay, keys), decide: null);

            Assert.That(again.Metrics.Values, Is.EqualTo(first.Metrics.Values), told);
            Assert.That(again.Slots, Is.EqualTo(first.Slots), told);
            Assert.That(LogAudit.Violations(first, hasPlainRadios: false), Is.Empty, told);
            tables += text;
        }

        Assert.That(tables, Does.Contain(",beam,").And.Contain(",velocity,").And.Contain(",phases,"));
    }

    [Test]
    [Category("Slow")]
    public void Returning_the_plan_at_any_wake_changes_nothing()
    {
        var random = new Random(36);
        for (var trial = 0; trial < 30; trial++)
        {
            var (yaml, keys) = Draw(random, [.. AntennaKeys(random), .. SteeringKeys(random)]);
            var (plain, decided) = OncePerSlot(random, Settings(yaml, keys));
            var woken = new Observed(Settings(yaml, keys), (slot, decision) =>
            {
                decision.CopyFrom(slot.Causes == WakeCauses.None ? decided[(int)slot.Index] : slot.Plan);
                (decision.WakeOn, decision.WakeAtSeconds) = ((WakeCauses)255, slot.NowSeconds + 0.01 * random.NextDouble());
            });

            Alike(woken, plain, yaml, keys);
        }
    }

    [Test]
    [Category("Slow")]
    public void A_common_phase_of_a_vector_or_a_beam_changes_nothing()
    {
        var random = new Random(37);
        for (var trial = 0; trial < 30; trial++)
        {
            var (yaml, keys) = Draw(random, AntennaKeys(random));
            var (plain, decided) = OncePerSlot(random, Settings(yaml, keys), network => Scattered(network, () => 1));
            var turned = new Observed(
                Settings(yaml, keys),
                (slot, decision) =>
                {
                    decision.CopyFrom(decided[(int)slot.Index]);
                    foreach (var (k, window) in decision.WptWindows.Index().Where(one => one.Item.Beams is not null).ToList())
                    {
                        var rows = window.Beams!.Value.ToArray().Chunk(slot.Network.AccessPoints[window.AccessPoint].Antennas);
                        decision.WptWindows[k] = window with { Beams = rows.SelectMany(row => row.Times(random.NextTurn())).ToArray() };
                    }
                },
                channel: network => Scattered(network, random.NextTurn)
            );

            Alike(turned, plain, yaml, keys);
        }
    }

    [Test]
    [Category("Slow")]
    public void Vectors_of_one_antenna_give_the_scalar_numbers([Values("mr", "mmse")] string combining)
    {
        var random = new Random(38);
        for (var trial = 0; trial < 24; trial++)
        {
            var (yaml, keys) = Draw(random, [$"network.combining={combining}", $"network.access={Accesses[trial % 4]}"]);

            // With vectors, a margin counts the uploads that take turns at another access point as if they came at once.
            keys = [.. keys.Where(key => trial % 4 > 0 || !key.StartsWith("network.rate_margin", StringComparison.Ordinal))];
            var (scalar, decided) = OncePerSlot(random, Settings(yaml, keys), network => Scattered(network, () => 1, givesVectors: false));
            var vector = new Observed(
                Settings(yaml, keys),
                (slot, decision) => decision.CopyFrom(decided[(int)slot.Index]),
                channel: network => Scattered(network, () => 1)
            );

            Assert.That((scalar.Network.HasVectors, vector.Network.HasVectors), Is.EqualTo((false, true)));
            Alike(vector, scalar, yaml, keys);
        }
    }

    [Test]
    public void No_beam_delivers_more_than_the_squared_length_and_the_matched_one_delivers_that([Values("isotropic", "steered")] string own)
    {
        var (random, limits) = (new Random(39), new List<double[]>());
        var run = Observe(
            $"slots: 300\naccess_points: {{count: 1, antennas: 3, beam: {own}}}\ndevices: {{count: 5}}\nharvester: {{efficiency: 1}}\nscheduler: lco",
            (slot, decision) =>
            {
                limits.Add([.. Enumerable.Range(0, 5).Select(device => 2 * 0.01 * slot.DownlinkOf(device).Power())]);
                var beams = slot.Index % 3 == 0 ? slot.DownlinkOf(0).Matched() : random.NextVector(3 * random.Next(1, 4)).Unit();
                decision.WptWindows.Add(slot.Index % 3 == 1 ? new(0, 2, 0.01) : new(0, 2, 0.01) { Beams = beams });
            }
        );
        var shares = run.Joules.Zip(limits, (slot, limit) => slot.Harvested.Zip(limit, (got, most) => got / most).ToArray()).ToList();

        Assert.That(shares.SelectMany(slot => slot), Is.All.InRange(double.Epsilon, 1 + 1e-12));
        Assert.That(shares.Chunk(3).Select(slots => slots[0][0]), Is.All.EqualTo(1).Within(1e-12));
    }

    private static void Alike(Observed run, Observed other, string yaml, string[] keys)
    {
        foreach (var (metric, value, expected) in Metric.All.Zip(run.Metrics.Values, other.Metrics.Values))
        {
            var tolerance = 1e-9 * Math.Abs(expected ?? 0) + (metric.Unit == "b" ? 1e-6 : 1e-14);
            Assert.That(value ?? -1, Is.EqualTo(expected ?? -1).Within(tolerance), $"{metric.Name}\n{yaml}\n{string.Join(' ', keys)}");
        }
    }

    private static (Observed Run, List<Decision> Decided) OncePerSlot(
        Random random,
        RunSettings settings,
        Func<Network, IChannel>? channel = null
    )
    {
        var (decided, pilot) = (new List<Decision>(), new Pilot(random));
        var run = new Observed(
            settings,
            (slot, decision) =>
            {
                pilot.Decide(slot, decision);
                (decision.WakeOn, decision.WakeAtSeconds) = (WakeCauses.None, null);
                decided.Add(new Decision(slot.Network.Devices.Count));
                decided[^1].CopyFrom(decision);
            },
            channel: channel
        );
        return (run, decided);
    }

    /// <summary>The same random vectors in every run, each turned as a whole.</summary>
    private static GivenVectors Scattered(Network network, Func<Complex> turn, bool givesVectors = true)
    {
        VectorOfPair From(Random random) => (_, _, ap) => random.NextVector(network.AccessPoints[ap].Antennas).Times(0.01 * turn());
        return new(network, From(new Random(1)), From(new Random(2))) { AlwaysGivesVectors = givesVectors };
    }

    /// <summary>Random decisions have up to two uploads at once, for which zero forcing needs two antennas.</summary>
    private static string[] AntennaKeys(Random random)
    {
        var combining = random.Pick("mmse", "mr", "zf");
        return
        [
            $"network.access={random.Pick(Accesses)}",
            $"network.combining={combining}",
            $"access_points.0.antennas={random.Next(2, 5)}",
            $"access_points.1.antennas={random.Next(combining == "zf" ? 2 : 1, 4)}",
            $"access_points.0.beam={random.Pick("isotropic", "steered")}",
            $"access_points.0.height={random.Next(3)}",
        ];
    }

    private static string[] SteeringKeys(Random random) =>
        [
            .. random.Pick<string[]>([], [$"channel.flight={{max_speed: 300, propulsion: {random.Pick("quadratic", "rotary")}}}"]),
            .. random.Pick<string[]>([], ["channel.surface={position: [1, 1], elements: 3, ap_gain: 0.1, element_power: 7 mW}"]),
        ];

    private static (string Yaml, string[] Keys) Draw(Random random, string[] overrides) =>
        (
            RandomScenarios.Next(random, "{type: python, id: test}", withTasks: random.Next(2) > 0),
            [.. RandomScenarios.RadioKeys(random), .. RandomScenarios.ReceiverKeys(random), $"slots={Slots}", .. overrides]
        );

    /// <summary>Adds random beams, velocities and phases to random decisions.</summary>
    private sealed class Pilot(Random random)
    {
        private double[] velocities = [];

        public void Decide(Slot slot, Decision decision)
        {
            var network = slot.Network;
            RandomDecisions.Place(random, slot, decision, variesUploads: true);
            foreach (var (k, window) in decision.WptWindows.Index().Where(_ => random.Next(3) > 0).ToList())
            {
                var antennas = network.AccessPoints[window.AccessPoint].Antennas;
                decision.WptWindows[k] = window with { Beams = random.NextVector(antennas * random.Next(1, antennas + 1)).Unit() };
            }

            velocities = slot.Causes == WakeCauses.None ? new double[2 * network.AccessPoints.Count] : velocities;
            if (Sets("velocity"))
            {
                decision.SetControl(
                    "velocity",
                    velocities = [.. slot.Observed("ap_xy_m").ToArray().Select((now, k) => Towards(slot, now, k))]
                );
            }

            if (Sets("phases"))
            {
                decision.SetControl("phases", Array.ConvertAll(random.NextVector(3), one => one.Phase));
            }

            bool Sets(string control) => Array.Exists(network.Fields.Decided, field => field.Action == control) && random.Next(2) == 0;
        }

        /// <summary>A speed along one axis towards a random place in the area, from where the decision delay will have left it.</summary>
        private double Towards(Slot slot, double now, int place)
        {
            var (network, delay) = (slot.Network, slot.Network.Timing.DecisionDelaySeconds);
            var target = random.NextDouble() * (place < network.AccessPoints.Count ? network.WidthMetres : network.HeightMetres);
            return Math.Clamp(
                (target - now - velocities[place] * delay) / (network.Timing.SlotSeconds - slot.NowSeconds - delay),
                -200,
                200
            );
        }
    }
}
