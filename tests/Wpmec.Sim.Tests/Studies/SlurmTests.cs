using System.Text.RegularExpressions;

namespace Wpmec.Sim.Tests;

[Category("Slow")]
internal sealed class SlurmTests : Sandbox
{
    [Test]
    public void A_sweep_runs_through_slurm_and_a_cancelled_task_is_recovered()
    {
        const string Output = "a b; $(touch x) it's %a";
        using var cluster = new SlurmCluster();
        Environment["SLURM_CONF"] = cluster.Environment["SLURM_CONF"];
        Write(
            "s.yaml",
            "name: \"$(touch x)\"\nslots: 200\nreplications: 5\nrecord: slots\nsweep: {scheduler: [{label: 'a b; $(touch x)'}, lco]}"
        );
        string[] command =
        [
            "run",
            "s.yaml",
            "--out",
            Output,
            "--executor",
            "slurm",
            "--partition",
            "short",
            "--time",
            "7",
            "--runs-per-task",
            "1",
        ];

        // Ten runs, one per task, exceed the cluster's array limit of four.
        var job = Regex
            .Match(Wpmec([.. command, "--no-wait", "--sbatch=--hold"]).Exited(0, "10 runs in 4 tasks").Error, @"job (\d+)")
            .Groups[1]
            .Value;
        Assert.That(cluster.Call("squeue", "--noheader", "--format=%P %l").Output.Trim(), Is.EqualTo("short 7:00"));
        Assert.That(
            Wpmec([.. command, "--no-wait"]).Succeeded().Error,
            Does.Not.Contain("Submitted"),
            "Queued runs are not submitted twice."
        );
        cluster.Call("scancel", $"{job}_1").Succeeded();
        cluster.Call("scontrol", "release", $"{job}_[0,2,3]").Succeeded();
        cluster.WaitUntilIdle();

        Wpmec(command).Exited(0, "3 of 10 runs to do", "3 runs in 3 tasks");
        Wpmec("run", "s.yaml", "--out", "local").Succeeded();
        foreach (var file in new[] { "runs.csv", "summary.csv", "runs/4/slots.csv" })
        {
            Assert.That(Read($"{Output}/{file}"), Is.EqualTo(Read($"local/{file}")));
        }

        Assert.That(Directory.GetFiles(Folder, "x", SearchOption.AllDirectories), Is.Empty);

        var waiting = StartWpmec([.. command, "--set", "seed=9", "--sbatch=--hold"]);
        Shell.WaitUntil(() => cluster.Call("squeue", "--noheader", "--states=PENDING").Output.Length > 0, "the job is queued");
        cluster.Call("scancel", "--name=wpmec").Succeeded();
        Shell.Finish(waiting).Exited(1, "lost: task", "10 of 10 runs failed");
    }

    [Test]
    public void Without_sbatch_the_error_says_so()
    {
        Environment["PATH"] = Folder;

        Wpmec("run", Write("s.yaml", ""), "--executor", "slurm").Exited(2, "needs sbatch, which is not on the PATH");
    }
}
