namespace Wpmec.Sim.Tests;

/// <summary>A third party's run of LODCO (Mao, Zhang and Letaief). Row k is slot k + 1, as its task arrives at the end of slot k.</summary>
internal sealed class LodcoTests : Sandbox
{
    private List<Dictionary<string, string>> rows = [];

    [SetUp]
    public void ReadRows() => rows = Table(Needs.Reference("lodco.csv"));

    [Test]
    public void Replayed_it_gives_each_slots_energy_delay_and_drop()
    {
        // An upload gets the whole slot, so that the kernel must find when it is done.
        WriteRows("decisions.csv", "slot,action,device,ap,frequency,power,duration", (k, row) => row["mode"] switch
            {
                "local" => $"{k + 1},compute,0,,{row["frequency_hz"]},,",
                "offload" => $"{k + 1},upload,0,0,,{row["power_w"]},0.002",
                "drop" => $"{k + 1},drop,0,,,,",
                _ => "",
            });
        var slots = Outcomes($"{{type: trace, file: decisions.csv, first_index: 0, length: {rows.Count + 1}}}", "stored_j");

        Assert.That(slots.Select(slot => slot.Mode), Is.EqualTo(rows.Select(row => row["mode"])));
        Assert.That(slots.Select(slot => slot.Joules), Is.EqualTo(Column("spent_j")).Within(1e-6).Percent);
        Assert.That(slots.Select(slot => slot.Seconds), Is.EqualTo(rows.Select(Delay)).Within(1e-6).Percent);
        Assert.That(slots.Select(slot => slot.Battery), Is.EqualTo(Column("battery_next_j")).Within(1e-6).Percent);
    }

    [Test]
    public void Lodco_finds_the_modes_and_the_totals_by_itself()
    {
        var slots = Outcomes("{type: lodco, V: 1e-5, drop_cost: 2 ms, min_energy: 2e-5, max_energy: 2 mJ}", "harvestable_j");
        var different = slots.Zip(rows).Count(pair => pair.First.Mode != pair.Second["mode"]);
        var (seconds, joules) = (slots.Sum(slot => slot.Seconds), slots.Sum(slot => slot.Joules));
        TestContext.Out.WriteLine(Invariant($"{different} modes differ; {seconds} s of delay; {joules} J"));

        Assert.That(slots.Count(slot => slot.Mode != "none"), Is.EqualTo(908));
        Assert.That(different, Is.AtMost(2));
        Assert.That(seconds, Is.EqualTo(rows.Sum(Delay)).Within(0.5).Percent);
        Assert.That(joules, Is.EqualTo(Column("spent_j").Sum()).Within(0.5).Percent);
    }

    private static double Delay(Dictionary<string, string> row) => row["mode"] == "drop" ? 0 : Number(row["cost_s"]);

    private IEnumerable<double> Column(string name) => rows.Select(row => Number(row[name]));

    private void WriteRows(string name, string header, Func<int, Dictionary<string, string>, string> line) =>
        Write(name, string.Join('\n', rows.Select((row, k) => line(k, row)).Prepend(header)));

    private List<(string Mode, double Seconds, double Joules, double Battery)> Outcomes(string scheduler, string ambientColumn)
    {
        WriteRows("gains.csv", "slot,device,ap,uplink,downlink\n0,0,0,0,0", (k, row) => $"{k + 1},0,0,{row["gain"]},0");
        WriteRows("tasks.csv", "slot,device,bits", (k, row) => Invariant($"{k},0,{1000 * Number(row["task"])}"));
        WriteRows("ambient.csv", "slot,device,power", (k, row) => Invariant($"{k + 1},0,{Number(row[ambientColumn]) / 0.002}"));
        var run = Observe(
            $$"""
            slots: {{rows.Count + 1}}
            network: {bandwidth: 1 MHz}
            timing: {slot: 2 ms}
            access_points: {count: 1, noise_power: 1e-13}
            devices: {count: 1, cycles_per_bit: 737.5, max_cpu_frequency: 1.5 GHz, max_offload_power: 1, overhead: 1, battery_capacity: 1,
              deadline: 2 ms, offloading: binary, stop_when_done: true}
            channel: {type: trace, file: gains.csv}
            arrivals: {type: trace, file: tasks.csv, length: {{rows.Count + 1}}}
            ambient: {type: trace, file: ambient.csv, first_index: 0}
            scheduler: {{scheduler}}
            """
        );
        var ends = run.Events.Where(entry => entry.Record.Phase is Phase.Done or Phase.Drop).ToDictionary();
        return
        [
            .. from k in Enumerable.Range(1, rows.Count)
            let end = ends.GetValueOrDefault(k)
            let mode = !ends.ContainsKey(k) ? "none"
            : end.Phase == Phase.Drop ? "drop"
            : run.Slots[k].LocalBits > 0 ? "local"
            : "offload"
            select (mode, end.Phase == Phase.Done ? end.AgeSeconds!.Value : 0, run.Slots[k].SpentJoules, run.Slots[k].BatteryJoules),
        ];
    }
}
