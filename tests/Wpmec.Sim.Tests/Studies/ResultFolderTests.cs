using System.Text.Json;

namespace Wpmec.Sim.Tests;

internal sealed class ResultFolderTests : Sandbox
{
    private const string Sweep =
        "slots: 200\nreplications: 5\ndevices: {count: 6}\nsweep: {scheduler.V: [500, 2000], scheduler.type: [proposed, lco]}\n";

    [Test]
    public void The_tables_have_their_documented_columns_and_json_has_the_same_runs()
    {
        Write("s.yaml", Sweep);
        var printed = Wpmec("run", "s.yaml", "--json", "--record", "slots,devices").Succeeded().Runs;
        var rows = Table("results/s/runs.csv");

        Assert.That(
            Read("results/s/runs.csv"),
            Does.StartWith("run,scheduler.V,scheduler.type,seed,scheduler,energy_per_slot_j,wpt_energy_per_slot_j,edge_energy_per_slot_j,")
        );
        Assert.That(
            Read("results/s/runs/19/slots.csv"),
            Does.StartWith("slot,wpt_ap,wpt_energy_j,edge_energy_j,local_bits,offloaded_bits,backlog_bits,battery_j,")
        );
        Assert.That(Table("results/s/runs/0/devices.csv"), Has.Count.EqualTo(1200).And.All.ContainKey("placeholder_bits"));
        Assert.That(printed.Select(run => run.EnumerateObject().Select(field => field.Name)), Is.All.EqualTo(rows[7].Keys));
        Assert.That(
            printed.Select(run => run.GetProperty("latency_s").GetDouble()),
            Is.EqualTo(rows.Select(row => Number(row["latency_s"])))
        );
        Assert.That(printed[19].GetProperty("scheduler.V").GetDouble(), Is.EqualTo(2000));
    }

    [Test]
    public void Intervals_are_students_and_differences_are_paired_by_seed()
    {
        Wpmec("run", Write("s.yaml", Sweep + "baseline: lco"), "--out", "out", "--no-report").Succeeded();
        var latency = Table("out/runs.csv").Select(row => Number(row["latency_s"])).Chunk(5).ToList();

        AssertEstimate(Table("out/summary.csv")[2], "latency_s", latency[2]);
        AssertEstimate(
            Table("out/paired.csv")[1],
            "latency_s_difference",
            [.. latency[2].Zip(latency[3], (own, baseline) => own - baseline)]
        );

        static void AssertEstimate(Dictionary<string, string> row, string name, double[] values)
        {
            var mean = values.Average();
            var halfWidth = 2.7764451052 * Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / 4 / 5);
            Assert.That(
                new[] { "mean", "median", "ci95_low", "ci95_high" }.Select(statistic => Number(row[$"{name}_{statistic}"])),
                Is.EqualTo(new[] { mean, values.Order().ElementAt(2), mean - halfWidth, mean + halfWidth }).Within(1e-9)
            );
        }
    }

    [Test]
    public void One_replication_has_no_interval_and_a_missing_metric_is_empty()
    {
        var run = Wpmec("run", Write("s.yaml", "slots: 5\narrivals: {scale: 0}"), "--out", "out", "--json").Succeeded().Runs.Single();

        Assert.That(run.GetProperty("latency_s").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(
            new[] { Table("out/runs.csv")[0]["latency_s"], Table("out/summary.csv")[0]["energy_per_slot_j_ci95_low"] },
            Is.All.Empty
        );
    }

    [Test]
    public void An_overloaded_run_is_plainly_flagged() =>
        Assert.That(
            Wpmec("run", Write("s.yaml", "slots: 500\narrivals: {scale: 20}")).Exited(0, "unstable").Output,
            Does.Contain("UNSTABLE")
        );

    [Test]
    [Category("Slow")]
    public void Jobs_shards_recording_vector_width_and_the_effective_scenario_all_give_the_same_bytes()
    {
        Write("s.yaml", "slots: 300\nreplications: 2\nsweep: {channel: [rayleigh, gauss-markov], scheduler: [proposed, myopic, priced]}");
        Wpmec("run", "s.yaml", "--out", "one", "--jobs", "1").Succeeded();
        Wpmec("run", "s.yaml", "--out", "many", "--jobs", "5", "--record", "slots,devices,events", "--no-report").Succeeded();
        Wpmec("run", "one/scenario.yaml", "--out", "again", "--no-report").Succeeded();
        Wpmec("run", "s.yaml", "--out", "shards", "--shard", "2/3").Exited(0, "8 of 12 runs are not finished");
        new[] { "1/3", "3/3" }
            .Select(shard => StartWpmec("run", "s.yaml", "--out", "shards", "--shard", shard))
            .ToList()
            .ForEach(process => Shell.Finish(process).Succeeded());
        Environment["DOTNET_EnableAVX512"] = Environment["DOTNET_EnableAVX512F"] = "0";
        Wpmec("run", "s.yaml", "--out", "narrow", "--no-report").Succeeded();

        Assert.That(new[] { "many", "again", "shards", "narrow" }.Select(Tables), Is.All.EqualTo(Tables("one")));
    }

    [Test]
    [Category("Slow")]
    public void Optimised_and_unoptimised_code_give_the_same_bytes()
    {
        // The runtime switches from one to the other in mid-run, at a moment that differs from process to process.
        Write(
            "s.yaml",
            $$"""
            slots: 150
            devices: {count: 9}
            access_points: {count: 3}
            sweep:
              scheduler: [{{string.Join(", ", RandomScenarios.Schedulers)}}]
              channel: [{type: gauss-markov, shadowing: 3 dB, k_factor: 1}, {type: rayleigh, range: 4, mobility: {} }]
              harvester: [linear, logistic]
            """
        );
        var fingerprints = new[] { ("JITMinOpts", "1"), ("TieredCompilation", "0"), ("EnableAVX2", "0") }
            .Select(setting =>
            {
                Environment.Clear();
                Environment[$"DOTNET_{setting.Item1}"] = setting.Item2;
                return string.Join(' ', Wpmec("run", "s.yaml", "--out", setting.Item1, "--no-report", "--json").Succeeded().Fingerprints);
            })
            .ToList();

        Assert.That(fingerprints, Is.All.EqualTo(fingerprints[0]));
    }

    [Test]
    [Category("Slow")]
    public void A_sweep_killed_at_random_moments_resumes_to_the_same_bytes()
    {
        Write("s.yaml", "slots: 1500\nreplications: 30\nsweep: {scheduler: [proposed, myopic]}\nrecord: slots");
        Wpmec("run", "s.yaml", "--out", "whole", "--no-report").Succeeded();
        var random = new Random(6);
        for (var stored = random.Next(1, 15); stored <= 60; stored += random.Next(5, 15))
        {
            using var process = StartWpmec("run", "s.yaml", "--out", "killed", "--no-report");
            Shell.WaitUntil(() => StoredRuns("killed").Count >= stored || process.HasExited, "more runs are stored");
            process.Kill();
            process.WaitForExit();
        }

        Wpmec("run", "s.yaml", "--out", "killed", "--no-report").Succeeded();
        Assert.That(Tables("killed") + Read("killed/runs/37/slots.csv"), Is.EqualTo(Tables("whole") + Read("whole/runs/37/slots.csv")));
    }

    [Test]
    public void An_interrupt_exits_with_130_and_keeps_the_finished_runs()
    {
        Needs.Unix();
        var process = StartWpmec("run", Write("s.yaml", "sweep: {slots: [10, 1e9]}"), "--out", "out");
        Shell.WaitUntil(() => StoredRuns("out").Count == 1, "the short run is stored");
        Shell.Run("/bin/sh", ["-c", $"kill -TERM {process.Id}"], Folder).Succeeded();

        Shell.Finish(process).Exited(130, "Interrupted");
        Wpmec("run", Write("s.yaml", "sweep: {slots: [10, 20]}"), "--out", "out").Exited(0, "1 of 2 runs to do");
    }

    [Test]
    public void Running_again_does_only_what_is_missing_or_damaged()
    {
        Write("s.yaml", "slots: 50\nreplications: 5");
        Wpmec("run", "s.yaml", "--out", "out", "--no-report").Succeeded();
        var before = StoredRuns("out").ToDictionary(path => path, File.GetLastWriteTimeUtc);

        Wpmec("run", "s.yaml", "--out", "out", "--no-report", "--set", "replications=10").Exited(0, "5 of 10 runs to do");
        Assert.That(before.Keys.Select(File.GetLastWriteTimeUtc), Is.EqualTo(before.Values));

        File.WriteAllText(before.Keys.First(), "");
        Wpmec("run", "s.yaml", "--out", "out", "--no-report", "--set", "sweep.scheduler.V=[10000, 5]").Exited(0, "6 of 10 runs to do");
    }

    [Test]
    public void A_changed_trace_or_setting_reuses_nothing_and_the_earlier_results_are_kept_apart()
    {
        Write("s.yaml", "slots: 4\nreplications: 2\narrivals: {type: trace, file: a.csv, repeat: true}\nrecord: slots");
        Write("a.csv", "slot,device,bits\n0,0,1");
        Wpmec("run", "s.yaml", "--out", "out").Succeeded();
        var first = Read("out/runs.csv");
        Write("out/figures/mine.svg", "mine");
        Write("a.csv", "slot,device,bits\n0,0,2");

        Wpmec("run", "s.yaml", "--out", "out", "--set", "replications=1", "--no-report").Exited(0, "other results");
        Assert.That(
            (Table("out/runs.csv").Single()["arrived_bits"], Table("out/runs/0/slots.csv")[0]["arrived_bits"]),
            Is.EqualTo(("8", "2"))
        );
        Assert.That(Directory.GetDirectories(PathOf("out/runs")), Has.Length.EqualTo(1));
        Assert.That(Directory.GetFiles(PathOf("out/figures")).Select(Path.GetFileName), Is.EqualTo(new[] { "mine.svg" }));
        Assert.That(Read(Path.Combine(Directory.GetDirectories(PathOf("out/earlier")).Single(), "runs.csv")), Is.EqualTo(first));

        Write("a.csv", "slot,device,bits\n0,0,1");
        Wpmec("run", "s.yaml", "--out", "out").Exited(0, "0 of 2 runs to do");
        Assert.That(Table("out/runs/1/slots.csv")[0]["arrived_bits"], Is.EqualTo("1"));
    }

    [Test]
    public void One_failed_run_does_not_stop_the_rest()
    {
        Write("d.csv", "slot,action,ap,power,duration\n0,wpt,0,2,0.01");
        Write("s.yaml", "slots: 1\nscheduler: {type: trace, file: d.csv}\nsweep: {access_points.max_wpt_power: [3, 1, 2]}");

        Wpmec("run", "s.yaml", "--out", "out")
            .Exited(1, "run 1 (access_points.max_wpt_power = 1, seed 1) failed: scheduler 'trace', slot 0: AP 0: the WPT power is 2 W");
        Assert.That(Table("out/runs.csv").Select(row => row["run"]), Is.EqualTo(new[] { "0", "2" }));
        Assert.That(Read("out/failures.csv"), Does.Contain("the WPT power"));
    }

    [Test]
    public void Two_processes_with_different_scenarios_leave_one_whole_study()
    {
        Write("s.yaml", Sweep + "record: slots");
        new[] { 1, 3, 1 }
            .Select(seed => StartWpmec("run", "s.yaml", "--out", "out", "--set", $"seed={seed}"))
            .ToList()
            .ForEach(process => Shell.Finish(process).Succeeded());
        Wpmec("run", "out/scenario.yaml", "--out", "alone").Succeeded();

        Assert.That(
            Tables("out") + Read("out/runs/11/slots.csv") + Read("out/report.html"),
            Is.EqualTo(Tables("alone") + Read("alone/runs/11/slots.csv") + Read("alone/report.html"))
        );
    }

    [TestCase("thesis", "holds other files, such as chapter.tex")]
    [TestCase("thesis/chapter.tex", "it is a file")]
    [TestCase("thesis/chapter.tex/out", "cannot write")]
    public void An_unusable_output_folder_is_found_before_any_run_and_left_alone(string output, string message)
    {
        Write("thesis/chapter.tex", "mine");

        Wpmec("run", Write("s.yaml", "slots: 1e9"), "--out", output).Exited(2, message);
        Assert.That(Directory.GetFileSystemEntries(PathOf("thesis")).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
    }

    [Test]
    public void A_folder_of_scenarios_is_checked_whole_and_then_run_one_by_one()
    {
        Write("study/a.yaml", "slots: 5");
        Write("study/b.yml", "slots: 0");
        Wpmec("run", "study").Exited(2, "b.yml:1:8");
        Assert.That(PathOf("results"), Does.Not.Exist);

        Write("study/b.yml", "slots: 6");
        Assert.That(
            Wpmec("run", "study", "--json").Succeeded().Runs.Select(run => run.GetProperty("scenario").GetString()),
            Is.EqualTo(new[] { "a", "b" })
        );
        Assert.That(PathOf("results/study/b/report.html"), Does.Exist);
    }

    [Test]
    public void The_library_gives_the_programs_results()
    {
        var path = Write("s.yaml", Sweep);

        Assert.That(
            Simulator.Run(path, ["seed=3"]).Select(run => run.Fingerprint),
            Is.EqualTo(Wpmec("run", path, "--set", "seed=3", "--json").Succeeded().Fingerprints)
        );
    }

    private string Tables(string folder) => Read($"{folder}/runs.csv") + Read($"{folder}/summary.csv");

    private List<string> StoredRuns(string folder) =>
        Directory.Exists(PathOf($"{folder}/wpmec-store"))
            ? [.. Directory.GetDirectories(PathOf($"{folder}/wpmec-store"), "??").SelectMany(inner => Directory.GetFiles(inner, "*.json"))]
            : [];
}
