namespace Wpmec.Sim.Tests;

internal sealed class RandomStartTests : Sandbox
{
    private const string Link = "slots: 4\naccess_points: {count: 1}\ndevices: {count: 1}\n";

    [TestCase("{type: trace, file: gains.csv", "{type: trace, file: bits.csv", "{type: trace, file: watts.csv")]
    [TestCase(
        "{type: log, file: gains.csv, time_column: slot, time_unit: 5 ms, gain_column: gain",
        "{type: log, file: bits.csv, time_column: slot, time_unit: 10 ms, size_column: bits",
        "{type: log, file: watts.csv, time_column: slot, time_unit: 10 ms, power_column: power, power_unit: 1 W"
    )]
    public void Traces_of_different_lengths_start_together_wherever_the_run_fits(string channel, string arrivals, string ambient)
    {
        WriteRamp("gains.csv", "slot,device,ap,gain", 24, "0,0,{0}e-3");
        WriteRamp("bits.csv", "slot,device,bits", 9, "0,{0}");
        WriteRamp("watts.csv", "slot,device,power", 7, "0,{0}");
        const string AtRandom = ", random_start: true}\n";
        var yaml =
            $"{Link}timing: {{channel_updates: 2}}\nchannel: {channel}{AtRandom}arrivals: {arrivals}{AtRandom}ambient: {ambient}{AtRandom}";

        var starts = new HashSet<double>();
        for (var seed = 0; seed < 40; seed++)
        {
            var seen = new List<(double Gain, double Watts)>();
            var run = Observe($"{yaml}seed: {seed}", (slot, _) => seen.Add((slot.Uplink(0)[0], slot.AmbientWatts[0])));
            var rows = Enumerable.Range((int)seen[0].Watts, 4).ToList();
            Assert.That(seen.Select(slot => slot.Watts), Is.EqualTo(rows));
            Assert.That(seen.Select(slot => slot.Gain), Is.EqualTo(rows.Select(row => (2 * row - 1) * 1e-3)).Within(1e-12));
            Assert.That(run.Bits.Select(slot => slot.Arrived[0]), Is.EqualTo(rows));
            starts.Add(rows[0]);
        }

        Assert.That(starts.Order(), Is.EqualTo(Enumerable.Range(1, 4)));
    }

    [Test]
    public void A_repeated_trace_starts_anywhere_and_a_seed_always_gives_the_same_start()
    {
        WriteRamp("bits.csv", "slot,device,bits", 3, "0,{0}");
        List<string> Episodes() =>
            [
                .. from seed in Enumerable.Range(0, 20)
                let run = Observe($"{Link}seed: {seed}\narrivals: {{type: trace, file: bits.csv, repeat: true, random_start: true}}")
                select string.Concat(run.Bits.Select(slot => slot.Arrived[0])),
            ];

        var episodes = Episodes();
        Assert.That(string.Join(' ', episodes.Distinct().Order()), Is.EqualTo("1231 2312 3123"));
        Assert.That(Episodes(), Is.EqualTo(episodes));
    }

    [TestCase(4, "random_start has no slot to choose")]
    [TestCase(9, "it starts at slot 0 and another trace at random")]
    public void A_start_that_is_not_random_or_not_shared_is_warned_of(int rows, string warning)
    {
        WriteRamp("t.csv", "slot,device,bits,power", rows, "0,{0},0");
        Write("s.yaml", Link + "arrivals: {type: trace, file: t.csv, random_start: true}\nambient: {type: trace, file: t.csv}");

        Wpmec("run", "s.yaml", "--no-report").Exited(0, warning);
    }

    /// <summary>The values count from 1.</summary>
    private void WriteRamp(string name, string header, int rows, string cells) =>
        Write(name, header + string.Concat(Enumerable.Range(0, rows).Select(row => $"\n{row},{cells.Replace("{0}", $"{row + 1}")}")));
}
