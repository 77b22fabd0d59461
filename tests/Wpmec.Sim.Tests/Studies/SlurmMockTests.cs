namespace Wpmec.Sim.Tests;

/// <summary>What takes an accounting database or a faulty network, with Slurm's own words.</summary>
internal sealed class SlurmMockTests : SlurmSandbox
{
    private const string Failed = "sbatch: error: Batch job submission failed:";
    private const string TimesOut = $"echo \"$last\" > script; echo '{Failed} Socket timed out on send/recv operation' >&2; exit 1";

    [Test]
    public void A_job_is_followed_on_its_own_cluster()
    {
        MockSlurm(
            "echo '7;far'",
            squeue: "case $* in *--clusters=far\\ *) printf '7 0\\n7 1\\n';; esac",
            scontrol: "case $* in *--clusters=far\\ *) echo 'MaxArraySize = 2';; esac"
        );
        Submit("--sbatch=--clusters=near,far").Exited(0, "job 7 on cluster far: 3 runs in 2 tasks");

        var waiting = StartWpmec(Command);
        Shell.WaitUntil(() => File.Exists(PathOf("squeue.calls")) && Calls("squeue").Length > 1, "it has asked twice");
        Shell.Run("sh", ["-c", $"kill {waiting.Id}"], Folder);

        Shell.Finish(waiting).Exited(130, "scancel --clusters=far 7");
        Assert.That(Calls("sbatch"), Has.Length.EqualTo(1));
    }

    [TestCase("", "--sbatch=-Mnear,far")]
    [TestCase("near,far", "--sbatch=--hold")]
    public void After_a_time_out_the_job_is_looked_for_on_the_clusters_asked_for(string variable, string option)
    {
        Environment["SLURM_CLUSTERS"] = variable;
        MockSlurm(TimesOut, squeue: "case $* in *=near,far*) echo '6 near /other/job.sh'; echo \"7  far  $(cat script)  \";; esac");

        Submit(option).Exited(0, "Submitted job 7 on cluster far");
    }

    [Test]
    public void A_job_that_never_arrived_is_submitted_again_and_does_nothing_if_it_comes_late()
    {
        MockSlurm(TimesOut);
        Submit().Exited(2, "may have queued the job");
        MockSlurm("echo 8", squeue: "exit 1");
        Submit().Exited(2, "Slurm cannot be reached");
        Mock("squeue", "");

        Submit().Exited(0, "Submitted job 8: 3 runs");

        Environment["SLURM_ARRAY_TASK_ID"] = "0";
        Shell.Run("sh", [Read("script").Trim()], Folder, Environment).Exited(2, "given up");
    }

    [TestCase("AssocMaxSubmitJobLimit", true)]
    [TestCase("QOSMaxSubmitJobPerUserLimit", true)]
    [TestCase("QOSMaxWallDurationPerJobLimit", false)]
    public void A_limit_on_submitted_jobs_points_to_runs_per_task(string reason, bool isHinted)
    {
        MockSlurm(
            $"echo 'sbatch: error: {reason}' >&2\n"
                + $"echo \"{Failed} Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)\" >&2; exit 1"
        );

        Assert.That(Submit().Exited(2, "sbatch refused", reason).Error.Contains("--runs-per-task above 1"), Is.EqualTo(isHinted));
    }
}
