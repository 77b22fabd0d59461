namespace Wpmec.Sim.Tests;

internal sealed class PaperTests : OneSlot
{
    private const string Pair = "access_points: {count: 1, max_wpt_power: 0, energy_per_cycle: 1e-13}\ndevices: {count: 1}\n";

    [TestCase("{}")]
    [TestCase("{decision_delay: 1 ms, download_window: 3 ms}")]
    public void After_an_interior_split_the_battery_is_spent_and_the_marginal_energies_are_equal(string timing)
    {
        var (slot, decision) = Ask($"{Pair}timing: {timing}", slot =>
            (slot.Backlog[0], slot.Battery[0], slot.UplinkGains[0]) = (1e9, 5e-6, 1e-4)
        );
        var (hertz, upload) = (decision.CpuHertz[0], decision.Uploads[0]);

        Assert.That(
            1e-28 * Math.Pow(hertz, 3) * slot.Network.Timing.ComputeSeconds + upload.Watts * upload.Seconds,
            Is.EqualTo(5e-6).Within(1e-10).Percent
        );
        Assert.That(
            3 * 1e-28 * 1000 * hertz * hertz,
            Is.EqualTo(1.1 * Math.Log(2) / 1e5 * (1e-9 / 1e-4 + upload.Watts) + 1e-13 * 1000).Within(1e-9).Percent
        );
        Assert.That(upload.Seconds, Is.EqualTo(slot.Network.Timing.RadioSeconds));
    }

    [Test]
    public void With_energy_enough_frequency_and_power_are_the_stationary_points()
    {
        var (_, decision) = Ask(Pair, slot => (slot.Backlog[0], slot.Battery[0], slot.UplinkGains[0]) = (5e4, 1e-3, 1e-4));
        var (x, y) = (3e-7 * 5e4, 1e10 * 1e-3);

        Assert.That(decision.CpuHertz[0], Is.EqualTo(Math.Sqrt(x / (3 * 1e-28 * 1000 * y))).Within(1e-10).Percent);
        Assert.That(
            decision.Uploads[0].Watts,
            Is.EqualTo((x - 1e4 * 1e-13 * 1000) * 1e5 / (y * 1.1 * Math.Log(2)) - 1e-9 / 1e-4).Within(1e-10).Percent
        );
    }

    [TestCase("{}", 2e-3, 5e8)]
    [TestCase("{virtual_capacity: 1 mJ}", 1.5e-3, 5e8)]
    [TestCase("{cap_to_backlog: true}", 2e-3, 1e8)]
    [TestCase("{V: 0.5}", 2e-3, 5e8)]
    [TestCase("lco", 2e-3, 1e8)]
    public void A_full_battery_runs_the_cpu_at_its_limit(string scheduler, double joules, double hertz) =>
        Assert.That(
            Ask($"{Pair}scheduler: {scheduler}", slot => (slot.Backlog[0], slot.Battery[0]) = (1000, joules)).Decision.CpuHertz[0],
            Is.EqualTo(hertz)
        );

    [Test]
    public void The_uploads_and_wpt_of_proposed_follow_the_rules_by_brute_force([Values] bool swipt)
    {
        var random = new Random(5);
        var outcomes = new HashSet<string>();
        for (var trial = 0; trial < 300; trial++)
        {
            var (n, m) = (random.Next(1, 6), random.Next(1, 5));
            var (slot, decision) = Ask(
                $"network: {{swipt: {swipt}}}\ndevices: {{count: {n}}}\naccess_points: {{count: {m}, placement: grid}}",
                slot =>
                {
                    Fill(slot.Backlog, () => random.LogUniform(1e4, 2e5));
                    Fill(slot.Battery, () => 1e-3 + 5e-4 * random.NextDouble());
                    Fill(slot.UplinkGains, () => random.Pick(0, 1, 1) * random.LogUniform(1e-6, 1e-3));
                    Fill(slot.DownlinkGains, () => random.LogUniform(1e-5, 4e-3));
                }
            );

            var charge = Enumerable
                .Range(0, m)
                .Select(ap => (Cost: 3 * (1e4 - Enumerable.Range(0, n).Sum(i => Y(i) * 0.51 * slot.Downlink(ap)[i])), Ap: ap))
                .Min();
            var pairs = Matchings(0, []).MinBy(matching => matching.Sum(Cost))!;
            var rivals = pairs.FindAll(pair => !swipt || pair.Ap == charge.Ap);
            var hasWpt = charge.Cost < rivals.Sum(Cost);
            Assert.That(decision.Wpt.ToArray().Select(window => window.AccessPoint), Is.EqualTo(hasWpt ? [charge.Ap] : Array.Empty<int>()));
            Assert.That(
                decision.Uploads.ToArray().Select(upload => (upload.Device, upload.AccessPoint)),
                Is.EquivalentTo(hasWpt ? pairs.Except(rivals) : pairs)
            );
            outcomes.Add(charge.Cost < 0 && rivals.Count > 0 ? $"WPT wins: {hasWpt}" : "no conflict");

            double Y(int i) => 1e10 * (2e-3 - slot.BatteryJoules[i]);

            double Cost((int Device, int Ap) pair)
            {
                var (worth, gain) = (3e-7 * slot.BacklogBits[pair.Device] - 1e-2, slot.Uplink(pair.Ap)[pair.Device]);
                var watts = Math.Clamp(worth * 1e5 / (Y(pair.Device) * 1.1 * Math.Log(2)) - 1e-9 / gain, 0, 0.1);
                return Y(pair.Device) * watts - worth * 1e5 / 1.1 * Math.Log2(1 + watts * gain / 1e-9);
            }

            IEnumerable<List<(int Device, int Ap)>> Matchings(int ap, List<(int Device, int Ap)> chosen) =>
                ap == m
                    ? [chosen]
                    : Enumerable
                        .Range(0, n)
                        .Where(i => Cost((i, ap)) < 0 && chosen.TrueForAll(pair => pair.Device != i))
                        .SelectMany(i => Matchings(ap + 1, [.. chosen, (i, ap)]))
                        .Concat(Matchings(ap + 1, chosen));
        }

        Assert.That(outcomes, Has.Count.EqualTo(3));
    }

    [TestCase("fo", true, 1)]
    [TestCase("fo", false, 0)]
    [TestCase("myopic", true, 1)]
    [TestCase("myopic", false, 0)]
    public void For_fo_and_myopic_wpt_always_wins(string scheduler, bool swipt, int uploads)
    {
        var (_, decision) = Ask(
            $"network: {{swipt: {swipt}}}\ndevices: {{count: 2}}\naccess_points: {{count: 2}}\nscheduler: {scheduler}",
            slot =>
            {
                (slot.Backlog[0], slot.Backlog[1], slot.Battery[0], slot.Battery[1]) = (1e9, 1e9, 1e-3, 1e-3);
                (slot.UplinkGains[0], slot.UplinkGains[3], slot.DownlinkGains[0]) = (1e-3, 1e-3, 1e-2);
            }
        );

        Assert.That(decision.Wpt.ToArray(), Is.EqualTo(new[] { new WptWindow(0, 3, 0.01) }));
        Assert.That(decision.Uploads.Length, Is.EqualTo(uploads));
    }

    [Test]
    public void Myopic_serves_the_longest_queue_in_range_and_the_lowest_index_on_a_tie()
    {
        var (_, decision) = Ask("devices: {count: 4}\naccess_points: {count: 1}\nscheduler: myopic", slot =>
        {
            new[] { 9e6, 1e6, 2e6, 2e6 }.CopyTo(slot.Backlog, 0);
            slot.Battery.AsSpan().Fill(1e-5);
            slot.UplinkGains.AsSpan(1).Fill(1e-4);
        });

        Assert.That(decision.Uploads.ToArray().Select(upload => upload.Device), Is.EqualTo(new[] { 2 }));
    }

    [Test]
    public void The_place_holder_is_the_running_mean_less_its_margin()
    {
        using var setup = new RunBuilder(Settings($"{Pair}scheduler: {{V: 100, alpha: 0.5, r: 10}}"), seed: 1).Build();
        var slot = new Slot(setup.Network);
        var margin = 10 * Math.Pow(Math.Log(100), 2);
        slot.Backlog[0] = 1000;
        foreach (var expected in new[] { 500 - margin, 250 + (1000 + 500 - margin) / 2 - margin })
        {
            setup.Scheduler.Model.Decide(slot, new Decision(1));
            Assert.That(setup.Published.Single().Values[0], Is.EqualTo(expected).Within(1e-9));
        }
    }
}
