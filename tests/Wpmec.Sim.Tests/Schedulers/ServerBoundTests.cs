namespace Wpmec.Sim.Tests;

/// <summary>One device without a CPU must send 1,000 bits, and so 1e6 cycles, in every slot of 10 ms.</summary>
internal sealed class ServerBoundTests : Sandbox
{
    private const string Sender = """
        slots: 2000
        access_points: {count: 1}
        devices: {count: 1, max_cpu_frequency: 0}
        channel: {type: fixed, uplink: 1e-4, downlink: 1e-2}
        arrivals: {type: constant, bits: 1000}
        scheduler: max-weight
        """;

    [TestCase("1", "infeasible")]
    [TestCase("2", "bound")]
    [TestCase("unlimited", "bound")]
    public void Every_core_counts(string cores, string status)
    {
        string[] keys = ["access_points.cpu_frequency=60 MHz", $"access_points.cores={cores}"];

        Assert.That(Bound(keys).Status, Is.EqualTo(status));
        Assert.That(Run(Sender, keys)[Metric.Throughput], status == "bound" ? Is.GreaterThan(0.99e5) : Is.LessThan(0.61e5));
    }

    [Test]
    public void A_cycle_costs_what_the_server_spends_on_it([Values("fifo", "tasks", "devices")] string sharing)
    {
        string[] keys =
        [
            "access_points.cpu_frequency=1 GHz",
            "access_points.cpu_energy_coefficient=2e-27",
            $"access_points.sharing={sharing}",
        ];

        Assert.That(Run(Sender, keys)["edge_energy_per_slot_j"], Is.EqualTo(3e-3).Within(0.2).Percent);
        Assert.That(Bound(keys).Joules - Bound().Joules, Is.EqualTo(2e-3).Within(0.5).Percent);
    }

    [Test]
    public void Constant_cycles_in_the_arrivals_stand_for_the_devices() =>
        Assert.That(
            Bound("arrivals.cycles_per_bit=300").Joules,
            Is.EqualTo(Bound("devices.cycles_per_bit=300").Joules).And.LessThan(Bound().Joules!)
        );

    [TestCase("arrivals.cycles_per_bit={uniform: [1, 9]}", "a law in arrivals.cycles_per_bit")]
    [TestCase("arrivals.deadline=1 s", "arrivals.deadline")]
    [TestCase("devices.buffer=1 Mb", "devices.buffer")]
    [TestCase("devices.buffer_tasks=9", "devices.buffer_tasks")]
    [TestCase("access_points.backhaul={rate: 1 Mb/s}", "access_points.backhaul")]
    [TestCase("cloud={cores: 2}", "cloud")]
    public void What_a_scheduler_could_gain_from_is_declined_by_name(string key, string name) =>
        Assert.That(Bound(key).Reason, Does.StartWith($"the bound does not handle {name}: "));

    [Test]
    public void A_log_with_deadlines_is_declined()
    {
        Write("log.csv", "t,bits,due_s\n0,1,1\n1,1,1");
        var settings = Settings(
            "slots: 9\narrivals: {type: log, file: log.csv, time_column: t, size_column: bits, deadline_column: due_s}"
        );

        Assert.That(EnergyBound.Compute(new RunBuilder(settings, seed: 1), default).Reason, Does.Contain("arrivals 'log'"));
    }

    [Test]
    [Category("Slow")]
    public void An_outside_model_that_describes_its_tasks_is_declined()
    {
        Write(
            "Own.cs",
            """
            using System;
            using Wpmec.Sim;

            [Model("own", "Tasks of their own.")]
            public sealed class Own : IArrivals
            {
                public double? MeanBitsPerSlot => 1000;
                public bool DescribesTasks => true;
                public void Draw(long slot, Span<double> bits) => bits.Fill(1000);
            }
            """
        );

        Wpmec("bound", Write("s.yaml", "plugins: [Own.cs]\narrivals: own")).Exited(2, "declined", "the tasks of arrivals 'own'");
    }

    private BoundResult Bound(params string[] keys) => EnergyBound.Compute(new RunBuilder(Settings(Sender, keys), seed: 1), default);
}
