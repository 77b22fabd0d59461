namespace Wpmec.Sim.Tests;

/// <summary>A study of three short runs, and scripts that stand in for Slurm's programs.</summary>
internal abstract class SlurmSandbox : Sandbox
{
    protected static readonly string[] Command =
    [
        "run",
        "s.yaml",
        "--out",
        "out",
        "--no-report",
        "--executor",
        "slurm",
        "--partition",
        "short",
        "--runs-per-task",
        "1",
    ];

    [SetUp]
    public void WriteStudy()
    {
        Needs.Unix();
        Write("s.yaml", "slots: 20\nreplications: 3");
        Environment["PATH"] = $"{PathOf("bin")}:{System.Environment.GetEnvironmentVariable("PATH")}";
    }

    protected Outcome Submit(params string[] options) => Wpmec([.. Command, "--no-wait", .. options]);

    /// <summary>The script runs in the test's folder with its last argument in $last, and its calls are listed in PROGRAM.calls.</summary>
    protected void Mock(string program, string script)
    {
        var file = Write(
            $"bin/{program}",
            $"#!/bin/sh\n[ \"$1\" = --version ] && exit\necho \"$*\" >> {program}.calls\nfor last; do :; done\n{script}\n"
        );
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(file, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    protected void MockSlurm(string sbatch, string squeue = "", string scontrol = "")
    {
        Mock("sbatch", sbatch);
        Mock("squeue", squeue);
        Mock("scontrol", scontrol);
    }

    protected string[] Calls(string program) => File.ReadAllLines(PathOf($"{program}.calls"));
}
