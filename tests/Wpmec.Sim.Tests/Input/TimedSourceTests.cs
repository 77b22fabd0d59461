namespace Wpmec.Sim.Tests;

/// <summary>The arrival models that know their own instants.</summary>
internal sealed class TimedSourceTests : Sandbox
{
    private const string Two = "slots: 3\naccess_points: {count: 1}\ndevices: {count: 2, stop_when_done: true}\n";
    private const string Offsets = "slot,device,bits,offset\n0,0,20,0.007\n0,0,10,0.001\n0,0,30,0.007\n0,1,40,0\n2,1,50,0.0025\n";
    private const string Stamps = "time,device,bits\n0,1,40\n0.007,0,20\n0.001,0,10\n0.007,0,30\n0.0225,1,50\n";
    private const string Trace = "type: trace, file: offsets.csv";
    private const string Log = "type: log, file: stamps.csv, time_column: time, time_unit: 1 s, size_column: bits";

    private static readonly (double Ms, int Device, double Bits)[] Listed = [(0, 1, 40), (1, 0, 10), (7, 0, 20), (7, 0, 30), (22.5, 1, 50)];

    [SetUp]
    public void WriteFiles()
    {
        Write("offsets.csv", Offsets);
        Write("stamps.csv", Stamps);
    }

    [Test]
    public void Tasks_arrive_as_the_file_says_in_every_round([Values(Trace, Log)] string source) =>
        Assert.That(
            Arrivals($"{Two.Replace("slots: 3", "slots: 6")}arrivals: {{{source}, at: any_time, repeat: true}}"),
            Is.EqualTo(Listed.Concat(Listed.Select(task => task with { Ms = task.Ms + 30 })))
        );

    [Test]
    public void At_the_slots_end_the_same_file_gives_the_same_tasks([Values(Trace, Log)] string source) =>
        Assert.That(
            Arrivals($"{Two}arrivals: {{{source}}}"),
            Is.EqualTo(new[] { (10.0, 0, 10.0), (10, 0, 20), (10, 0, 30), (10, 1, 40), (30, 1, 50) })
        );

    [Test]
    public void A_random_start_shifts_the_instants_by_whole_slots([Values(Trace, Log)] string source)
    {
        var shifts = new HashSet<double>();
        for (var seed = 0; seed < 12; seed++)
        {
            var tasks = Arrivals($"seed: {seed}\n{Two}arrivals: {{{source}, at: any_time, repeat: true, random_start: true}}");
            var shift = tasks.Single(task => task.Bits == 40).Ms;

            Assert.That(tasks, Is.EquivalentTo(Listed.Select(task => task with { Ms = (task.Ms + shift) % 30 })));
            shifts.Add(shift);
        }

        Assert.That(shifts, Is.EquivalentTo([0, 10, 20]));
    }

    [Test]
    public void A_group_keeps_its_own_instants_in_a_trace_that_counts_from_one()
    {
        Write("late.csv", "slot,device,bits,t\n1,2,8,0.004\n");
        const string Yaml = """
            slots: 1
            arrivals: {type: constant, bits: 5}
            devices: [{count: 1}, {count: 1, arrivals: {type: trace, file: late.csv, columns: {offset: t}, at: any_time, scale: 2}}]
            """;

        Assert.That(Arrivals(Yaml), Is.EqualTo(new[] { (4.0, 1, 16.0), (10, 0, 5) }));
    }

    [TestCase("0.01", "the offset 0.01 lies beyond the slot")]
    [TestCase("-0.001", "is negative")]
    [TestCase("UTC", "'UTC'")]
    public void An_offset_outside_the_slot_is_refused_only_where_it_counts(string offset, string cause)
    {
        Write("offsets.csv", $"{Offsets}1,0,5,{offset}\n");

        Assert.That(Refusal($"{Two}arrivals: {{{Trace}, at: any_time}}")[0], Does.Contain("offsets.csv:7:").And.Contain(cause));
        Assert.That(Run($"{Two}arrivals: {{{Trace}}}")["arrived_bits"], Is.EqualTo(155));
    }

    [Test]
    public void A_column_that_looks_like_the_offset_is_pointed_out()
    {
        Write("offsets.csv", "slot,device,bits,offset_s\n2,0,5,0.004\n");

        Assert.That(Load($"{Two}arrivals: {{{Trace}, at: any_time}}").Warnings.Single(), Does.Contain("columns.offset"));
    }

    [TestCase(false, new[] { 10.0, 10, 10, 10, 40, 40, 40, 40 })]
    [TestCase(true, new[] { 10, 17.5, 25, 32.5, 40, 47.5, 55, 62.5 })]
    public void Periodic_tasks_keep_their_exact_period(bool isStaggered, double[] milliseconds) =>
        Assert.That(
            Arrivals(
                    $"slots: 7\ndevices: {{count: 4}}\narrivals: {{type: periodic, period_slots: 3, first_slot: 1, staggered: {isStaggered}, at: any_time}}"
                )
                .Select(task => task.Ms),
            Is.EqualTo(milliseconds)
        );

    [Test]
    public void The_time_of_arrival_can_be_swept_and_outlasts_a_change_of_type()
    {
        var scenario = Load("sweep: {arrivals.at: [slot_end, any_time], arrivals.type: [uniform, poisson]}");

        Assert.That(
            scenario.Points.Select(point => new RunBuilder(point.Settings, 1).Network.Devices[0].HasArrivalsAtAnyTime),
            Is.EqualTo([false, false, true, true])
        );
    }

    private List<(double Ms, int Device, double Bits)> Arrivals(string yaml) =>
        [
            .. from entry in Observe(yaml, (_, _) => { }).Events
            where entry.Record.Phase == Phase.Arrival
            select (
                Math.Round(10 * entry.Slot + 1000 * entry.Record.StartSeconds, 9),
                entry.Record.Device!.Value,
                entry.Record.Bits!.Value
            ),
        ];
}
