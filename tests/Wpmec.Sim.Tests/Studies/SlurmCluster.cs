using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Wpmec.Sim.Tests;

/// <summary>A real Slurm of one node on loopback, with its own configuration and key in a temporary folder.</summary>
internal sealed class SlurmCluster : IDisposable
{
    private readonly string folder;
    private readonly List<Process> daemons = [];

    /// <param name="settings">More lines for slurm.conf.</param>
    public SlurmCluster(string settings = "")
    {
        var (munged, controller, node) = (Needs.Program("munged"), Needs.Program("slurmctld"), Needs.Program("slurmd"));
        Needs.Program("sinfo");
        Needs.Require(System.Environment.IsPrivilegedProcess ? "" : null, "root, to start Slurm");
        folder = Directory.CreateTempSubdirectory("slurm").FullName;
        var host = Dns.GetHostName().Split('.')[0];
        Environment["SLURM_CONF"] = Path.Combine(folder, "slurm.conf");
        File.WriteAllBytes(Path.Combine(folder, "key"), System.Security.Cryptography.RandomNumberGenerator.GetBytes(128));
        File.WriteAllText(
            Environment["SLURM_CONF"],
            $"""
            ClusterName=test
            SlurmctldHost={host}(127.0.0.1)
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            AuthInfo=socket={folder}/munge
            SlurmUser=root
            StateSaveLocation={folder}/state
            SlurmdSpoolDir={folder}/spool
            SlurmctldPidFile={folder}/controller.pid
            SlurmdPidFile={folder}/node.pid
            SlurmctldLogFile={folder}/controller.log
            SlurmdLogFile={folder}/node.log
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SlurmdParameters=config_overrides
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            ReturnToService=2
            MaxArraySize=4
            {settings}
            NodeName={host} NodeAddr=127.0.0.1 CPUs=4
            PartitionName=short Nodes={host} State=UP

            """
        );
        Start(
            munged,
            "--foreground",
            "--force",
            $"--key-file={folder}/key",
            $"--socket={folder}/munge",
            $"--pid-file={folder}/munge.pid",
            $"--seed-file={folder}/seed"
        );
        Shell.WaitUntil(() => File.Exists(Path.Combine(folder, "munge")), "munge is up");
        Start(controller, "-D", "-i");
        Start(node, "-D", "-N", host);
        Shell.WaitUntil(() => Call("sinfo", "--noheader", "--format=%T").Output.Trim() == "idle", "the node is idle");
    }

    public Dictionary<string, string> Environment { get; } = [];

    public int ControllerProcess => daemons[1].Id;

    public Outcome Call(string program, params string[] arguments) => Shell.Run(program, arguments, folder, Environment);

    public void WaitUntilIdle() => Shell.WaitUntil(() => Call("squeue", "--noheader").Succeeded().Output.Length == 0, "the queue is empty");

    public void Dispose()
    {
        foreach (var daemon in daemons)
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit(TimeSpan.FromSeconds(10));
            daemon.Dispose();
        }

        Directory.Delete(folder, recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Start(string program, params string[] arguments)
    {
        daemons.Add(Shell.Start(program, arguments, folder, Environment));
        daemons[^1].BeginErrorReadLine();
        daemons[^1].BeginOutputReadLine();
    }
}
