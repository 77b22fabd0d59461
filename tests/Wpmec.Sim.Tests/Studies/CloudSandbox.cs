namespace Wpmec.Sim.Tests;

/// <summary>Four tasks of 1,000 bits arrive at once, and a written trace gives each its own fate. An upload takes 1 ms.</summary>
internal abstract class CloudSandbox : ReportSandbox
{
    protected const string Scenario = """
        slots: 4
        network: {bandwidth: 1 MHz}
        access_points:
          count: 1
          cpu_frequency: 100 MHz
          sharing: tasks
          backhaul: {rate: 500 kb/s, latency: 3 ms, energy_per_bit: 1 uJ}
        cloud: {cpu_frequency: 250 MHz, energy_per_cycle: 2 nJ, sharing: scheduler}
        devices: {count: 2, overhead: 1, initial_energy: 100%, offloading: binary}
        channel: {type: fixed, uplink: 1e-6, downlink: 1e-3}
        arrivals: {type: trace, file: tasks.csv, length: 4, at: any_time}
        scheduler: {type: trace, file: plan.csv, length: 4}
        record: [slots, events, tasks]

        """;

    protected const string Header = "slot,action,device,ap,frequency,power,duration,task,server\n";

    /// <summary>Tasks 0 and 2 share the edge from 2 ms on, task 1 goes to the cloud, task 3 is dropped, and task 4 comes late and stays open.</summary>
    [SetUp]
    public void WriteInputs()
    {
        Write("tasks.csv", "slot,device,bits,offset\n0,0,1000,0\n0,0,1000,0\n0,0,1000,0\n0,1,1000,0\n3,1,500,0.004\n");
        Write(
            "plan.csv",
            Header
                + """
                0,place,,0,,,,0,
                0,place,,0,,,,2,
                0,place,,0,,,,1,cloud
                0,place,,,,,,3,
                0,serve,,,250e6,,,1,
                0,upload,0,0,,0.001,0.003,,
                1,drop_task,,,,,,3,
                """
        );
    }
}
