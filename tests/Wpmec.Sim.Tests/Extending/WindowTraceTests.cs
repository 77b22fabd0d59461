namespace Wpmec.Sim.Tests;

/// <summary>Decision traces with starts, CPU and download windows, and wakes.</summary>
internal sealed class WindowTraceTests : Sandbox
{
    private const string Header = "slot,action,device,ap,frequency,power,duration,start,cause,wake\n";

    private const string Small = """
        slots: 2
        access_points: {count: 1, download_power: 1}
        devices: {count: 1, initial_energy: 50%, result_ratio: 0.1}
        timing: {downloads: scheduled}
        channel: {type: fixed, uplink: 1e-4, downlink: 1e-3}
        scheduler: {type: trace, file: d.csv, length: 2}
        """;

    [Test]
    public void Recorded_decisions_replay_exactly()
    {
        var (random, wakes) = (new Random(5), 0);
        for (var trial = 0; trial < 100; trial++)
        {
            var yaml = RandomScenarios.Next(random, "trace", withTasks: random.Next(4) > 0);
            string[] keys =
            [
                .. RandomScenarios.RadioKeys(random),
                "slots=20",
                $"arrivals.at={random.Pick("slot_end", "any_time")}",
                .. trial % 2 == 0 ? new[] { "timing.downloads=scheduled", "timing.download_window=0" } : [],
            ];
            var settings = Settings(yaml.Replace("scheduler: trace", "scheduler: {type: python, id: test}"), keys);
            var recorded = Record($"{trial}", settings, Series.Decisions, (slot, decision) =>
            {
                wakes += slot.Causes == WakeCauses.None ? 0 : 1;
                if (random.Next(10) > 0)
                {
                    RandomDecisions.Place(random, slot, decision);
                }
            });
            var replayed = Run(yaml.Replace("scheduler: trace", $"scheduler: {{type: trace, file: {trial}/decisions.csv}}"), keys);

            Assert.That(replayed.Fingerprint, Is.EqualTo(recorded.Fingerprint), $"{yaml}\n{string.Join(' ', keys)}");
        }

        Assert.That(wakes, Is.GreaterThan(1000));
    }

    [Test]
    public void A_written_trace_may_give_a_device_several_windows_of_each_kind()
    {
        Write(
            "d.csv",
            """
            slot,action,device,ap,frequency,power,duration,start
            0,compute,0,,1e6,,,
            1,upload,0,0,,1e-4,0.001,0
            1,wpt,,0,,1,0.001,0.001
            1,upload,0,0,,1e-4,0.001,0.002
            1,wpt,,0,,2,0.002,0.003
            1,download,0,0,,1,0.001,0.006
            1,download,0,0,,1,0.001,0.008
            1,compute,0,,1e6,,0.002,0.007
            1,compute,0,,2e6,,0.001,0.001
            """
        );
        var run = Observe(Small);

        Assert.That(run.Milliseconds(Phase.Wpt), Is.EqualTo(new[] { 11, 12, 13, 15 }).Within(1e-9));
        Assert.That(run.Milliseconds(Phase.Upload), Is.EqualTo(new[] { 10, 11, 12, 13 }).Within(1e-9));
        Assert.That(run.Milliseconds(Phase.Download)[0], Is.EqualTo(16).Within(1e-9));
        Assert.That(run["local_bits"], Is.EqualTo((1e6 * 0.002 + 2e6 * 0.001) / run.Network.Devices[0].CyclesPerBit).Within(1e-9));
    }

    [Test]
    public void A_wake_without_rows_keeps_the_plan_and_one_with_rows_replaces_it()
    {
        Write(
            "d.csv",
            Header
                + "0,wpt,,0,,1,0.008,,,\n0,wake_at_s,,,,,,0.002,,\n1,wpt,,0,,1,0.001,0.005,,1\n1,wpt,,0,,1,0.008,,,\n1,wake_at_s,,,,,,0.002,,"
        );
        var run = Observe(Small);

        Assert.That(run.Slots.Select(slot => slot.WptJoules), Is.EqualTo(new[] { 0.008, 0.003 }).Within(1e-12));
    }

    [TestCase("0,compute,0,,1e6,,,0.002,,", "duration")]
    [TestCase("0,drop,0,,,,,0.002,,", "has no meaning for drop")]
    [TestCase("0,wake_on,,,,,,,time,", "must be one of arrival")]
    [TestCase("0,wake_at_s,,,,,,,,", "start")]
    [TestCase("0,wpt,,0,,1,0.001,,,\n0,wpt,,0,,1,0.001,,,", "duplicate row")]
    public void A_row_that_would_be_misread_is_refused(string rows, string message)
    {
        Write("d.csv", Header + rows);

        Assert.That(Refusal(Small).Single(), Does.Contain(message));
    }

    [Test]
    public void A_column_start_s_is_not_passed_over_in_silence()
    {
        Write("d.csv", "slot,action,ap,power,duration,start_s\n0,wpt,0,1,0.001,0.005");

        Wpmec("run", Write("s.yaml", Small), "--no-report").Exited(0, "the column start_s is passed over");
    }

    [Test]
    public void A_row_for_a_wake_that_never_came_fails_the_run()
    {
        Write("d.csv", Header + "0,wpt,,0,,1,0.001,0.005,,1");

        Assert.That(Assert.Throws<RunFailedException>(() => Run(Small))!.Message, Does.Contain("wake 1 of slot 0, which had only 0"));
    }

    [Test]
    public void The_event_files_have_the_cause_of_each_call()
    {
        var settings = Settings("slots: 1\ntiming: {channel_updates: 2}\nscheduler: {type: python, id: test}");
        Record("out", settings, Series.Events, (slot, decision) =>
            (decision.WakeOn, decision.WakeAtSeconds) = (WakeCauses.Channel, slot.NowSeconds == 0 ? 0.005 : null)
        );

        Assert.That(
            Table("out/events.csv").Where(row => row["event"] == "decide").Select(row => row["cause"]),
            Is.EqualTo(["", "channel+time"])
        );
        Assert.That(Read("out/trace.json"), Does.Match(@"""cause"":""channel(\+|\\u002B)time"""));
    }

    private RunMetrics Record(string folder, RunSettings settings, Series series, Action<Slot, Decision> decide)
    {
        using var setup = new RunBuilder(settings, settings.Seed).Build(new Named<IScheduler>("test", new Observed.Deciding(decide)));
        using var recorder = new Recorder(
            Directory.CreateDirectory(PathOf(folder)).FullName,
            "",
            new RecordingRequest([series], new EventRange()),
            setup
        );
        var metrics = new SimulationRun(setup, recorder, recorder.Events).Run();
        recorder.Finish();
        return metrics;
    }
}
