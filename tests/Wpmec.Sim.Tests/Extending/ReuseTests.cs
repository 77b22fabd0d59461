namespace Wpmec.Sim.Tests;

/// <summary>Each scheduler here sends a power that it has read somewhere, so a run's energy tells what it read.</summary>
[Category("Slow")]
internal sealed class ReuseTests : Sandbox
{
    private const string Reused = "0 of 1 runs to do";
    private const string ThroughChild = "watts = int(subprocess.check_output([sys.executable, '-c', 'print(open(\"w.txt\").read())']))";

    [TestCase("from pack.inner.deep import watts", "s/pack/inner/deep.py", "watts = {0}")]
    [TestCase("sys.path.append('..'); from above import watts", "above.py", "watts = {0}")]
    [TestCase("watts = int(open('table_%d.txt' % (3 + 4)).read())", "s/table_7.txt", "{0}")]
    [TestCase(
        "import platform, yaml; platform.processor(); watts = yaml.safe_load(open('config.yaml'))['watts']",
        "s/config.yaml",
        "watts: {0}"
    )]
    public void An_edit_to_what_python_reads_forces_a_new_run(string code, string file, string text)
    {
        Prepare(code);
        AssertFollows(watts => Write(file, text.Replace("{0}", $"{watts}")), Path.GetFileName(file));
    }

    [Test]
    public void So_does_an_edit_to_a_saved_model_that_is_loaded_before_the_package()
    {
        Prepare("");
        Write(
            "s/child.py",
            "import numpy as np\nwatts = np.load('saved_model.npy')[0]\nimport wpmec\nwpmec.serve(lambda slot: wpmec.Decision(wpt=(0, watts, 0.01)))"
        );
        const string Header = "{'descr': '<f8', 'fortran_order': False, 'shape': (1,)}\n";
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, (byte)Header.Length, 0, .. System.Text.Encoding.ASCII.GetBytes(Header)];

        AssertFollows(watts => Write("s/saved_model.npy", [.. start, .. BitConverter.GetBytes((double)watts)]), "saved_model.npy");
    }

    [TestCase("watts = 2 if os.path.exists('new.py') else 1")]
    [TestCase("import glob; watts = len(glob.glob('*.py'))")]
    [TestCase("try: from new import watts\nexcept ImportError: watts = 1")]
    public void So_does_a_new_file_where_it_looked(string code)
    {
        Prepare(code);
        Assert.That(Watts(Run()), Is.EqualTo(1));
        Write("s/new.py", "watts = 2");
        Assert.That(Watts(Run()), Is.EqualTo(2));
    }

    [Test]
    public void A_script_that_writes_its_own_log_resumes_until_fresh_is_asked_for()
    {
        Prepare(
            """
            watts = int(os.environ['WATTS'])
            if not os.path.exists('log.txt'): open('log.txt', 'w').write('header')
            open('log.txt', 'a').write(' ran')
            os.makedirs('logs', exist_ok=True); open(f'logs/{os.getpid()}.json', 'w').write('1')
            """
        );
        Environment["WATTS"] = "1";
        Run("--record", "slots");
        Environment["WATTS"] = "2";
        Run("--record", "slots").Exited(0, Reused, "Checked and unchanged: the settings, ", "child.py", "use --fresh");
        Assert.That(Read("s/log.txt"), Is.EqualTo("header ran"));

        Assert.That(Watts(Run("--record", "slots", "--fresh")), Is.EqualTo(2));
        Assert.That(Watts(Run().Exited(0, Reused)), Is.EqualTo(2));
        Assert.That(Table("out/runs/0/slots.csv")[0]["wpt_energy_j"], Is.EqualTo("0.02"));
    }

    [Test]
    public void A_script_that_rewrites_what_it_read_is_never_reused()
    {
        Write("s/w.txt", "1");
        Prepare("watts = int(open('w.txt').read()); open('w.txt', 'w').write(f'{watts + 1} ')");
        Run();

        Assert.That(Watts(Run().Exited(0, "w.txt changed during a run")), Is.EqualTo(2));
    }

    [Test]
    public void What_a_child_process_reads_is_run_again_unless_it_is_declared()
    {
        Prepare(ThroughChild);
        AssertNeedsDeclaring("it starts another process");
    }

    [Test]
    public void What_a_source_plugin_reads_by_itself_is_run_again_unless_it_is_declared()
    {
        PreparePlugin($"double.Parse(File.ReadAllText(@\"{PathOf("s/w.txt")}\"))", "");
        AssertNeedsDeclaring("its plugin uses File.ReadAllText");
    }

    [Test]
    public void A_plugin_that_reads_through_its_options_resumes_and_its_result_folder_warns_of_changes()
    {
        PreparePlugin("double.Parse(options.Table.OpenText().ReadToEnd())", ", table: w.txt");
        Write("s/w.txt", "1");
        Run();
        Assert.That(Wpmec("run", "out", "--out", "out", "--no-report").Exited(0, Reused, "Mine.cs").Error, Does.Not.Contain("no longer"));

        Write("s/w.txt", "2");
        Write("s/Mine.cs", Read("s/Mine.cs") + "// edited");
        Wpmec("run", "out/scenario.yaml", "--out", "again", "--no-report")
            .Exited(0, "w.txt is no longer the one", "Mine.cs is no longer the one");
    }

    [TestCase("--set=name=undeclared")]
    [TestCase("--fresh")]
    public void Shards_finish_a_study_that_is_run_again_and_the_next_round_starts_anew(string option)
    {
        Prepare(option == "--fresh" ? "watts = int(os.environ['WATTS'])" : ThroughChild);
        Outcome Shard(string shard, int watts)
        {
            Write("s/w.txt", Environment["WATTS"] = $"{watts}");
            return Run(option, "--shard", shard, "--set", "replications=2", "--record", "slots");
        }

        Shard("1/2", 3);
        foreach (var watts in new[] { 1, 2 })
        {
            Shard("1/2", watts).Exited(0, "1 of 2 runs are not finished");
            Shard("2/2", watts);
            AssertBothRunsSent(watts);
        }
    }

    [Test]
    public void Slurm_collects_a_study_that_is_run_again()
    {
        using var cluster = new SlurmCluster();
        Environment["SLURM_CONF"] = cluster.Environment["SLURM_CONF"];
        Prepare(ThroughChild);
        string[] options = ["--executor", "slurm", "--partition", "short", "--set", "replications=2", "--record", "slots"];
        Write("s/w.txt", "1");
        Run([.. options, "--no-wait", "--sbatch=--begin=now+1"]).Exited(0, "Submitted");
        cluster.WaitUntilIdle();
        Run([.. options, "--no-wait"]).Exited(0, "0 of 2 runs to do", "unchecked");
        AssertBothRunsSent(1);

        Write("s/w.txt", "2");
        Run([.. options, "--fresh"]);
        AssertBothRunsSent(2);
    }

    private static double Watts(Outcome outcome) => Math.Round(outcome.Runs[0].GetProperty(Metric.Energy).GetDouble() / 0.01, 9);

    private void AssertBothRunsSent(int watts) =>
        Assert.That(
            Table("out/runs.csv")
                .Select(row => row[Metric.Energy])
                .Concat(Enumerable.Range(0, 2).Select(run => Table($"out/runs/{run}/slots.csv")[0]["wpt_energy_j"])),
            Is.EqualTo(Enumerable.Repeat($"0.0{watts}", 4))
        );

    private void AssertFollows(Action<int> edit, string name)
    {
        edit(1);
        Assert.That(Watts(Run()), Is.EqualTo(1));
        edit(2);
        Assert.That(Watts(Run().Exited(0, $"{name} has changed")), Is.EqualTo(2));
        Run().Exited(0, Reused);
    }

    private void AssertNeedsDeclaring(string reason)
    {
        Write("s/w.txt", "1");
        Run();
        Write("s/w.txt", "2");
        Assert.That(Watts(Run().Exited(0, reason, "depends_on")), Is.EqualTo(2));

        string[] declared = ["--set", "scheduler.depends_on=[s/w.txt]"];
        Run(declared);
        Run(declared).Exited(0, Reused, "w.txt");
        Write("s/w.txt", "3");
        Assert.That(Watts(Run(declared)), Is.EqualTo(3));
    }

    private Outcome Run(params string[] options) =>
        Wpmec(["run", "s/s.yaml", "--out", "out", "--json", "--no-report", .. options]).Succeeded();

    private void Prepare(string code)
    {
        Environment["WPMEC_PYTHON"] = Needs.Python();
        Write("s/s.yaml", "slots: 1\nscheduler: {type: external, command: [python3, child.py]}");
        Write(
            "s/child.py",
            $$$"""
            import json, os, subprocess, sys
            {{{code}}}
            input(); print('{"type": "ready", "protocol": 1}', flush=True)
            while 'slot' in json.loads(input()): print(json.dumps({'wpt': {'ap': 0, 'power_w': watts, 'duration_s': 0.01}}), flush=True)
            """
        );
    }

    private void PreparePlugin(string watts, string options)
    {
        Write("s/s.yaml", $"slots: 1\nplugins: Mine.cs\nscheduler: {{type: mine{options}}}");
        Write(
            "s/Mine.cs",
            $$"""
            public sealed record Options { [Option("table", "")] public DataFile Table { get; init; } }
            [Model("mine", "")]
            public sealed class Mine(Options options) : IScheduler
            {
                public void Decide(Slot slot, Decision decision) => decision.TransferPower(0, {{watts}}, 0.01);
            }
            """
        );
    }
}
