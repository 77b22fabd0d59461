namespace Wpmec.Sim.Tests;

/// <summary>Like devices get like shares, however they are numbered. Each device reaches one access point, and has no CPU.</summary>
internal sealed class FairnessTests : Sandbox
{
    [Test]
    public void Equal_share_gives_ten_devices_on_each_of_two_access_points_the_same_rate([Values] bool isInterleaved)
    {
        var homes = Enumerable.Range(0, 20).Select(device => isInterleaved ? device % 2 : device / 10).ToArray();

        // A tenth of the band's time each, at 0.1 W.
        var bitsPerSecond = 1e5 / 1.1 * Math.Log2(1 + 0.1 * 1e-4 / 1e-9) / 10;
        Assert.That(
            Uploaded(homes, "equal-share", "tdma", "saturated", slots: 100),
            Is.All.EqualTo(bitsPerSecond).Within(1e-6).Percent.And.All.EqualTo(120.8e3).Within(50)
        );
    }

    [Test]
    public void Like_devices_get_like_shares(
        [Values("equal-share", "round-robin", "edf", "max-weight", "myopic", "lodco")] string scheduler
    )
    {
        var random = new Random(22);
        for (var trial = 0; trial < 12; trial++)
        {
            var homes = Enumerable.Range(0, random.Next(4, 17)).Select(_ => random.Next(3)).ToArray();
            homes = random.Next(2) == 0 ? [.. homes.Order()] : homes;

            // The tasks are so large that the devices compete, and so short-lived that losing leaves no longer queue.
            var tasks = $"{{type: periodic, bits: 10 kb, period_slots: {random.Next(1, 3)}}}";
            var (arrivals, access) = (scheduler == "lodco" ? tasks : random.Pick("saturated", tasks), random.Pick("tdma", "fdma", "noma"));
            var bits = Uploaded(homes, scheduler, access, arrivals, slots: 1200);

            foreach (var alike in homes.Zip(bits).GroupBy(pair => pair.First, pair => pair.Second))
            {
                Assert.That(alike.Min(), Is.GreaterThan(0.95 * alike.Max()), $"{access}, {arrivals}, {string.Join(' ', homes)}");
            }
        }
    }

    [Test]
    public void The_devices_of_like_access_points_get_like_shares(
        [Values("equal-share", "round-robin", "edf", "max-weight", "myopic")] string scheduler,
        [Values("initial_energy: 0", "initial_energy: 100%, battery_capacity: 1 kJ")] string battery,
        [Values("0", "1e-3")] string downlink
    )
    {
        var bits = Observe(
            $$"""
            slots: 600
            access_points: {count: 3}
            devices: {count: 3, max_cpu_frequency: 0, {{battery}}}
            channel: {type: fixed, downlink: {{downlink}}, uplink: [[1e-4, 0, 0], [0, 1e-4, 0], [0, 0, 1e-4]]}
            ambient: {type: constant, power: 1 mW}
            arrivals: saturated
            scheduler: {{scheduler}}
            """
        ).Bits;

        var shares = Enumerable.Range(0, 3).Select(device => bits.Sum(slot => slot.Offloaded[device])).ToArray();
        Assert.That(shares, Is.All.GreaterThan(0.95 * shares.Max()));
    }

    private double[] Uploaded(int[] homes, string scheduler, string access, string arrivals, int slots)
    {
        // The first access point is no device's home.
        var gains = homes.Select(home => $"[{string.Join(", ", Enumerable.Range(-1, 4).Select(ap => ap == home ? "1e-4" : "0"))}]");
        var run = Observe(
            $$"""
            slots: {{slots}}
            network: {access: {{access}}}
            access_points: {count: 4, max_wpt_power: 0}
            devices: {count: {{homes.Length}}, max_cpu_frequency: 0, battery_capacity: 1 kJ, initial_energy: 100%, stop_when_done: true, deadline: 10 ms}
            channel: {type: fixed, downlink: 0, uplink: [{{string.Join(", ", gains)}}]}
            arrivals: {{arrivals}}
            scheduler: {{scheduler}}
            """
        );
        return [.. homes.Select((_, device) => run.Bits.Sum(slot => slot.Offloaded[device]))];
    }
}
