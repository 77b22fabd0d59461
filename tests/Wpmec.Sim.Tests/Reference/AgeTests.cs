namespace Wpmec.Sim.Tests;

/// <summary>The age of information against its closed forms. A CPU at 100 MHz computes 1,000 bits in 10 ms.</summary>
[Category("Slow")]
internal sealed class AgeTests : Sandbox
{
    private const int Seeds = 16;

    private const string Queues = """
        slots: 1100
        warmup: 100
        timing: {slot: 0.1 s}
        access_points: {count: 1}
        devices: {count: 4, battery_capacity: 1 J, initial_energy: 100%}
        channel: fixed
        metrics: [age]
        scheduler: {type: python, id: none}
        """;

    [Test]
    public void One_core_has_the_age_of_the_formula([Values("M/M/1", "M/D/1", "D/M/1")] string system, [Values(25, 53, 80)] int rate)
    {
        var size = system[2] == 'M' ? "{exponential: 1000}" : "1000";
        var arrivals = system[0] == 'M' ? Invariant($"poisson, at: any_time, tasks_per_slot: {rate / 10.0}") : "on-demand";
        Meet(system, $"{rate}", $"arrivals={{type: {arrivals}, task_size: {size}}}", () =>
        {
            var taken = 0;
            return (slot, decision) =>
            {
                decision.CpuHertz.Fill(1e8);
                if (system[0] == 'D')
                {
                    var isDue = (double)taken / rate < slot.Index * 0.1 + slot.NowSeconds + 1e-9;
                    for (var device = 0; isDue && device < 4; device++)
                    {
                        decision.Sample(device);
                    }

                    decision.WakeAtSeconds = (double)(taken += isDue ? 1 : 0) / rate - slot.Index * 0.1;
                }
            };
        });
    }

    [Test]
    public void A_buffer_of_one_has_the_age_of_the_formula(
        [Values("newest-only", "M/M/1/1")] string system,
        [Values(25, 53, 80)] int rate
    ) =>
        Meet(
            system,
            $"{rate}",
            Invariant($"arrivals={{type: poisson, at: any_time, tasks_per_slot: {rate / 10.0}, task_size: {{exponential: 1000}}}}"),
            () => (_, decision) => decision.CpuHertz.Fill(1e8),
            $"devices={{buffer_tasks: 1, when_full: {(system == "newest-only" ? "drop_old" : "drop_new")}}}"
        );

    [Test]
    public void A_device_that_samples_when_it_is_done_has_twice_the_service_time() =>
        Meet("zero-wait", "", "arrivals={type: on-demand, task_size: {exponential: 1000}}", () => (slot, decision) =>
            {
                decision.CpuHertz.Fill(1e8);
                decision.WakeOn = WakeCauses.Done;
                foreach (var device in Enumerable.Range(0, 4).Where(device => slot.WaitingTasks(device).Count == 0))
                {
                    decision.Sample(device);
                }
            });

    [Test]
    public void A_sensor_that_sends_when_its_capacitor_is_full_has_the_age_of_the_formula([Values(0, 1, 2)] int index)
    {
        var row = ReferenceTable.Rows("age-wpt")[index];
        var (joules, seconds) = (Number(row["battery_j"]), Number(row["slot_s"]));
        var scenario = Invariant(
            $$"""
            slots: 10100
            warmup: 100
            timing: {slot: {{seconds}} }
            network: {bandwidth: 100 kHz}
            access_points: {positions: [[0, 0]], duplex: full, max_wpt_power: {{row["wpt_w"]}}, noise_power: {{row["noise_w"]}} }
            devices: {positions: [[1, 0]], battery_capacity: {{joules}}, overhead: 1, deadline: {{seconds}} }
            channel: {uplink_gain: {{row["mean_uplink"]}}, downlink_gain: {{row["mean_downlink"]}}, reciprocal: false}
            harvester: {efficiency: {{row["efficiency"]}} }
            arrivals: {type: on-demand, task_size: {{1e5 * seconds * Number(row["rate_bps_hz"])}} }
            metrics: [age]
            scheduler: {type: python, id: none}
            """
        );
        var settings = Settings(scenario);

        ReferenceTable.Meets(Runs(settings, () => Send).Select(run => run["age_mean_s"]!.Value), Number(row["mean_age_s"]));

        void Send(Slot slot, Decision decision)
        {
            decision.TransferPower(0, 1, seconds);
            if (slot.BatteryJoules[0] >= joules * (1 - 1e-9))
            {
                decision.Sample(0);
                decision.UploadWindows.Add(new(0, 0, joules / seconds, seconds) { BitsPerSecond = 1e5 * Number(row["rate_bps_hz"]) });
            }
        }
    }

    private static List<RunMetrics> Runs(RunSettings settings, Func<Action<Slot, Decision>> scheduler) =>
        [
            .. Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                {
                    using var setup = new RunBuilder(settings, seed).Build(new("scheduler 'test'", new Observed.Deciding(scheduler())));
                    return new SimulationRun(setup).Run();
                }),
        ];

    private void Meet(string system, string rate, string change, Func<Action<Slot, Decision>> scheduler, params string[] more)
    {
        var row = ReferenceTable.Rows("age").Single(one => one["system"] == system && one["rate_per_s"] == rate);
        var runs = Runs(Settings(Queues, [change, .. more]), scheduler);

        ReferenceTable.Meets(runs.Select(run => run["age_mean_s"]!.Value), Number(row["mean_age_s"]));
        ReferenceTable.Meets(runs.Select(run => run["age_peak_s"]!.Value), Number(row["mean_peak_age_s"]));
    }
}
