namespace Wpmec.Sim.Tests;

/// <summary>What a real Slurm makes of a submission. The jobs are held, so none runs.</summary>
[Category("Slow")]
internal sealed class SlurmSubmissionTests : SlurmSandbox
{
    private const string Hold = "--sbatch=--hold";

    private SlurmCluster? shared;

    private SlurmCluster Cluster => shared!;

    private string[] QueuedJobs =>
        Cluster.Call("squeue", "--noheader", "--format=%F").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    [OneTimeSetUp]
    public void StartCluster() => shared = new SlurmCluster();

    [SetUp]
    public void EmptyTheQueue()
    {
        Environment["SLURM_CONF"] = Cluster.Environment["SLURM_CONF"];
        Cluster.Call("scancel", "--name=wpmec").Succeeded();
        Cluster.WaitUntilIdle();
    }

    [OneTimeTearDown]
    public void StopCluster() => shared?.Dispose();

    [Test]
    public void A_users_defaults_hide_no_job_and_do_not_make_sbatch_wait()
    {
        Environment["SBATCH_WAIT"] = "1";
        Submit(Hold).Exited(0, "Submitted");
        foreach (var name in new[] { "PARTITION", "NAMES", "ACCOUNT", "LICENSES" })
        {
            Environment[$"SQUEUE_{name}"] = "other";
        }

        Environment["SQUEUE_STATES"] = "RUNNING";
        Environment["SLURM_CLUSTERS"] = "other";

        Assert.That(Submit(Hold).Succeeded().Error, Does.Not.Contain("Submitted"));
        Assert.That(QueuedJobs, Has.Length.EqualTo(1));
    }

    [Test]
    public void Test_only_queues_nothing_and_a_quiet_job_is_found()
    {
        Submit("--sbatch=--test-only").Exited(2, "queued no job", "to start at");
        Assert.That(QueuedJobs, Is.Empty);

        Submit(Hold, "--sbatch=--quiet").Exited(0, $"Submitted job {QueuedJobs.Single()}: 3 runs");
        Submit(Hold).Succeeded();
        Assert.That(QueuedJobs, Has.Length.EqualTo(1));
    }

    [Test]
    public void Concurrent_tasks_are_limited()
    {
        Submit("--concurrent-tasks", "0").Exited(2, "--concurrent-tasks must be at least 1");
        Submit(Hold, "--concurrent-tasks", "2", "--sbatch=--array=0-9%5").Exited(0, "sets sbatch's --array itself");

        Assert.That(Cluster.Call("squeue", "--noheader", "--format=%K").Output.Trim(), Is.EqualTo("0-2%2"));
    }

    [Test]
    public void A_job_whose_sbatch_timed_out_is_not_submitted_twice()
    {
        // The controller stands still until sbatch has given up, and then reads the request.
        Write("impatient.conf", File.ReadAllText(Environment["SLURM_CONF"]) + "MessageTimeout=1\n");
        Mock(
            "sbatch",
            $"""
            kill -STOP {Cluster.ControllerProcess}
            SLURM_CONF=impatient.conf '{Needs.Program("sbatch")}' "$@"
            code=$?
            kill -CONT {Cluster.ControllerProcess}
            exit $code
            """
        );
        Mock("squeue", "exit 1");
        Submit(Hold).Exited(2, "may have queued the job", "Socket timed out");
        File.Delete(PathOf("bin/squeue"));
        Shell.WaitUntil(() => QueuedJobs.Length > 0, "the controller has queued the job");

        Submit(Hold).Succeeded();

        Assert.That(Calls("sbatch"), Has.Length.EqualTo(1));
        Assert.That(Read("out/slurm/1/job-id"), Is.EqualTo(QueuedJobs.Single()));
    }

    [Test]
    public void At_MaxJobCount_the_user_is_told_while_sbatch_still_retries()
    {
        using var full = new SlurmCluster("MaxJobCount=2");
        Environment["SLURM_CONF"] = full.Environment["SLURM_CONF"];
        var submitting = StartWpmec(Command);

        var said = $"{submitting.StandardError.ReadLine()} {submitting.StandardError.ReadLine()}";
        full.Call("sh", "-c", $"kill {submitting.Id}");

        Assert.That(said, Does.Contain("retrying").And.Contain("--runs-per-task above 1"));
        Shell.Finish(submitting).Exited(130, "Interrupted");
    }
}
