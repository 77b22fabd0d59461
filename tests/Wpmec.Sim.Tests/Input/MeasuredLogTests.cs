namespace Wpmec.Sim.Tests;

internal sealed class MeasuredLogTests : DataSandbox
{
    [Test]
    public void A_channel_log_agrees_with_a_search_of_all_its_rows([Values(1, 4)] int updates)
    {
        var random = new Random(updates);
        var rows = Enumerable
            .Range(0, 90)
            .Select(k =>
                (
                    Tenths: k == 0 ? 119 : random.Next(120),
                    Device: k % 3,
                    AccessPoint: k / 3 % 2,
                    Up: -random.Next(40, 90),
                    Down: -random.Next(40, 90)
                )
            )
            .ToList();
        Write(
            "t.csv",
            "time,device,ap,up_dbm,down\n"
                + string.Concat(rows.Select(row => Invariant($"{row.Tenths / 10m},n{row.Device},{row.AccessPoint},{row.Up},{row.Down}\n")))
        );
        var yaml =
            Network(25, 3, 2, updates)
            + "channel: {type: log, file: t.csv, gain_column: up_dbm, downlink_column: down, gain_unit: dBm, "
            + "transmit_power: 10 dBm, downlink_transmit_power: 1 W, start: 2, repeat: true}";

        double Expected(int draw, int pair, bool isDownlink)
        {
            var bins = rows.Where(row => row.AccessPoint * 3 + row.Device == pair)
                .ToLookup(row => Math.Floor((row.Tenths - 20) * updates / 10.0));
            var bin = bins.Where(bin => bin.Key <= draw % (10 * updates)).MaxBy(bin => bin.Key) ?? bins.MinBy(bin => bin.Key)!;
            var instant = bin.Key < draw % (10 * updates) ? bin.Max(row => row.Tenths) : bin.Min(row => row.Tenths);
            return bin.Where(row => bin.Key == draw % (10 * updates) || row.Tenths == instant)
                .Average(row => Math.Pow(10, (isDownlink ? row.Down - 30 : row.Up - 10) / 10.0));
        }

        foreach (var isDownlink in new[] { false, true })
        {
            var expected = Enumerable.Range(0, 25 * updates * 6).Select(k => Expected(k / 6, k % 6, isDownlink));
            Assert.That(Gains(yaml, isDownlink), Is.EqualTo(expected).Within(1e-10).Percent);
        }
    }

    [Test]
    public void A_logged_power_gives_each_slot_its_integral([Values(1, 7, 30, 210)] int slotTenths)
    {
        var random = new Random(23);
        var rows = Enumerable.Range(0, 60).Select(_ => (Tenths: random.Next(420), Watts: random.Next(100))).ToList();
        Write("t.csv", "time,p_w\n" + string.Concat(rows.Select(row => Invariant($"{row.Tenths / 10m},{row.Watts}\n"))));
        var byTime = rows.ToLookup(row => row.Tenths, row => row.Watts);
        double WattsAt(int tenths) => (byTime.Where(at => at.Key <= tenths).MaxBy(at => at.Key) ?? byTime.MinBy(at => at.Key)!).Average();

        foreach (var slots in new[] { 1, 210 / slotTenths, 420 / slotTenths })
        {
            var yaml =
                $"slots: {slots}\ntiming: {{slot: {slotTenths * 100} ms}}\ndevices: {{count: 1}}\n"
                + "ambient: {type: log, file: t.csv, power_column: p_w, start: 0, length: 420}";
            Assert.That(
                Observe(yaml, (_, _) => { })["ambient_j"],
                Is.EqualTo(Enumerable.Range(0, slots * slotTenths).Sum(WattsAt) / 10).Within(1e-10).Percent
            );
        }
    }

    [TestCase("0,1\n2,2\n4,4", "", 6, 14, "")]
    [TestCase("0,1\n2,2\n4,4", ", repeat: true", 8, 16, "")]
    [TestCase("0,1\n2,2\n4,4", ", repeat: true, length: 5", 6, 11, "")]
    [TestCase("0,1\n2,2\n4,4\n6,-", ", repeat: true, missing: skip", 9, 23, "skipped")]
    [TestCase("0,1\n1,2\n6,4", ", repeat: true", 8, 16, "after 7 slots, but by the spacing of its rows it lasts 9")]
    [TestCase("2020-03-01T12:00:00Z/PT1S,1\n2020-03-01T12:00:01Z/2020-03-01T12:00:04Z,2", ", repeat: true", 8, 14, "")]
    public void The_last_reading_lasts_as_long_as_the_file_shows(string rows, string options, int slots, double joules, string warning)
    {
        Write("t.csv", $"time,p_w\n{rows}");
        var yaml = $"{Network(slots, 1)}ambient: {{type: log, file: t.csv, power_column: p_w{options}}}";

        Assert.That(Observe(yaml, (_, _) => { })["ambient_j"], Is.EqualTo(joules));
        Assert.That(Warnings(yaml), warning is "" ? Is.Empty : Does.Contain(warning));
    }

    [Test]
    public void A_repeated_power_gives_its_integral_at_any_slot_length(
        [Values(1, 7, 10, 30, 70, 140)] int slotTenths,
        [Values(0, 1)] int start
    )
    {
        int[] watts = [1, 20, 300];
        Write("t.csv", "time,p_w\n0,1\n2,10\n2,30\n4,300");
        foreach (var slots in new[] { 1, 2, 3, 420 / slotTenths })
        {
            var yaml =
                $"slots: {slots}\ntiming: {{slot: {slotTenths * 100} ms}}\ndevices: {{count: 1}}\n"
                + $"ambient: {{type: log, file: t.csv, power_column: p_w, repeat: true, start: {start}}}";
            var tenths = Enumerable.Range(0, slots * slotTenths).Select(tenth => 10 * start + tenth % (60 - 10 * start));

            Assert.That(
                Observe(yaml, (_, _) => { })["ambient_j"],
                Is.EqualTo(tenths.Sum(at => watts[at / 20]) / 10.0).Within(1e-10).Percent
            );
        }
    }

    [Test]
    public void Gains_that_are_logged_in_turn_repeat_at_their_common_beat()
    {
        Write("t.csv", "time,device,gain\n0,a,0.1\n1,b,0.4\n2,a,0.2\n3,b,0.5\n4,a,0.3\n5,b,0.6");
        var gains = Gains(Network(12, 2, updates: 2) + "channel: {type: log, file: t.csv, gain_column: gain, repeat: true}");

        Assert.That(gains.Skip(24), Is.EqualTo(gains.Take(24)));
    }

    [TestCase(1, true)]
    [TestCase(10, false)]
    public void A_plain_mean_of_gains_that_is_far_from_that_over_time_is_warned_of(int updates, bool isWarned)
    {
        Write("t.csv", "time,gain\n0,0.5\n0.1,0\n1,0");

        Assert.That(
            Warnings(Network(2, 1, updates: updates) + "channel: {type: log, file: t.csv, gain_column: gain}"),
            isWarned ? Does.Contain("device 0 at AP 0 5 times its mean gain over time") : Is.Empty
        );
    }

    [TestCase("t.epw", "9999", 200, ", missing: skip", 400, "skipped 1 of them")]
    [TestCase("t.csv", "9999.9", 200, ", missing: skip", 400, "skipped 1 of them")]
    [TestCase(
        "t.csv",
        "9999",
        200,
        "",
        10_299,
        "t.csv:2:1: column 2 has 9999, the usual mark for a missing value, which is read as a power"
    )]
    [TestCase("t.epw", "9999", 8000, ", missing: skip", 18_099, "")]
    public void Nines_far_above_the_other_powers_mark_a_missing_value(
        string name,
        string nines,
        int last,
        string options,
        double joules,
        string warning
    )
    {
        Write(name, $"0,100\n1,{nines}\n2,{last}");
        var yaml = $"{Network(3, 1)}ambient: {{type: log, file: {name}, time_column: 1, power_column: 2, power_unit: 1 W{options}}}";

        Assert.That(Observe(yaml, (_, _) => { })["ambient_j"], Is.EqualTo(joules));
        Assert.That(Warnings(yaml), warning is "" ? Is.Empty : Does.Contain(warning));
    }

    [Test]
    public void The_missing_mark_of_an_EPW_file_is_refused()
    {
        Write("t.epw", "0,100\n1,9999\n2,200");

        Assert.That(
            Refused(Network(3, 1) + "ambient: {type: log, file: t.epw, time_column: 1, power_column: 2, power_unit: 1 W}"),
            Does.Contain("t.epw:2:1").And.Contain("set missing: skip")
        );
    }

    [TestCase("time,a,b\n0,1,1\n1,1,1", "gain_column: a", 1, "gain_column names 1 column for 2 devices; its columns are 'time', 'a', 'b'")]
    [TestCase("time,a,b\n0,1,1\n1,1,1", "gain_column: [a, b]", 2, "give ap_column")]
    [TestCase("time,a,b\n0,1,1\n1,1,1", "gain_column: [a, b], downlink_column: a", 1, "as many columns")]
    [TestCase("time,a,b\n0,1,1", "gain_column: [a, b]", 1, "shorter than the run")]
    [TestCase("time,a,b\n0,1,\n1,1,", "gain_column: [a, b], missing: skip", 1, "no reading for device 1 at AP 0")]
    [TestCase("time,a,device\n0,1,x\n1,1,x", "gain_column: a", 1, "no reading for device 1 at AP 0")]
    [TestCase("time,a,device\n0,1,x\n1,1,y\n1,1,z", "gain_column: a", 1, "the log names 3 devices")]
    [TestCase("time,0,1,2\n0,1,1,1\n1,1,1,1", "gain_column: [2, 3]", 1, "2 is one column's name and another's number")]
    [TestCase("time,a,b\n0,1,1\n1,1,1", "gain_column: [a, b], gain_unit: volts", 1, "none of linear, dB, dBm")]
    public void A_log_that_does_not_fit_is_refused(string text, string options, int accessPoints, string message)
    {
        Write("t.csv", text);

        Assert.That(Refused($"{Network(2, 2, accessPoints)}channel: {{type: log, file: t.csv, {options}}}"), Does.Contain(message));
    }

    [TestCase(5, true)]
    [TestCase(6, false)]
    public void A_run_that_ends_before_a_logs_second_reading_is_warned_of(int slots, bool isWarned)
    {
        Write("t.csv", "time,sun\n0,0\n5,1\n9,1");

        Assert.That(
            Warnings(Network(slots, 1) + "ambient: {type: log, file: t.csv, power_column: sun, power_unit: 1 mW}")
                .Contains("next reading comes in slot 5"),
            Is.EqualTo(isWarned)
        );
    }

    [Test]
    public void A_late_first_reading_and_a_gain_above_one_are_warned_of()
    {
        Write("t.csv", "time,a_db,b_db\n0,60,\n2,60,-70");

        Assert.That(
            Warnings(Network(3, 2) + "channel: {type: log, file: t.csv, gain_column: [a_db, b_db], missing: skip}"),
            Does.Contain("device 1 at AP 0 has its first reading in slot 2")
                .And.Contain("a gain above 1")
                .And.Contain("skipped 1 missing value")
        );
    }

    [Test]
    public void A_log_of_years_takes_memory_only_for_its_rows()
    {
        Write("t.csv", "time,gain\n2020-01-01,0.5\n2024-01-01,0.25");
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.That(Gains(Network(2, 1, updates: 2) + "channel: {type: log, file: t.csv, gain_column: gain}"), Is.All.EqualTo(0.5));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(50e6));
    }

    [TestCase("time,sun\n0,1\n0.5,3\n2,-1", "power_column: sun, power_unit: 1 mW, length: 4", 2 * (2 + 3))]
    [TestCase("time,sun (mW)\n0,1\n1,2", "power_column: sun (mW), repeat: true", 2 * (1 + 2 + 1 + 2))]
    [TestCase("time,rf_dBm\n0,0\n3,10", "power_column: rf_dBm", 2 * (3 + 10))]
    [TestCase("time,device,p_mW\n0,a,1\n0,b,2\n3,b,10", "power_column: p_mW", 4 + 6 + 10)]
    public void An_ambient_log_serves_its_group(string text, string options, double millijoules)
    {
        Write("t.csv", text);
        var yaml =
            $"slots: 4\ntiming: {{slot: 1 s}}\ndevices: [{{count: 1}}, {{count: 2, ambient: {{type: log, file: t.csv, {options}}}}}]";

        Assert.That(Observe(yaml, (_, _) => { })["ambient_j"], Is.EqualTo(millijoules / 1000).Within(1e-10).Percent);
    }

    [TestCase("dBm,Efficiency (%)\n10,40\n-10,10\n0,50\n0,50", "input_column: dBm, efficiency_column: Efficiency (%)")]
    [TestCase("0 0\n0.1 10\n1 500\n10 4000", "input_column: 1, input_unit: 1 mW, output_column: 2, output_unit: uW")]
    public void A_curve_is_linear_in_decibels_with_nothing_below_and_a_ceiling_above(string text, string options)
    {
        Write("t.csv", text);
        var harvester = new RunBuilder(Settings($"harvester: {{type: curve, file: t.csv, {options}}}"), 1).Network.Devices[0].Harvester;
        double[] received = [0, 0.99e-4, 1e-4, Math.Sqrt(1e-7), 1e-3, 1e-2, 1];

        Assert.That(
            received.Select(harvester.HarvestedWatts),
            Is.EqualTo(new[] { 0, 0, 1e-5, 0.3 * Math.Sqrt(1e-7), 5e-4, 4e-3, 4e-3 }).Within(1e-10).Percent
        );
    }
}
