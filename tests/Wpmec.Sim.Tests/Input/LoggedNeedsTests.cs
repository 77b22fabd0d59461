namespace Wpmec.Sim.Tests;

/// <summary>A log of requests with a column of cycles and one of deadlines.</summary>
internal sealed class LoggedNeedsTests : Sandbox
{
    private const string Yaml = """
        slots: 3
        devices: {count: 1, cycles_per_bit: 700, deadline: 9 s}
        arrivals: {type: log, file: log.csv, time_column: t, size_column: bits, cycles_per_bit_column: phi, deadline_column: due_ms}
        """;

    // The rows are out of order, and one has no bits.
    private const string Rows = "t,bits,phi,due_ms\n0.004,30,,300\n0,10,100,100\n0.001,0,5,5\n0.002,20,200,\n0.012,40,NaN,NA\n1,1,1,1";

    [Test]
    public void Each_task_has_its_cells_or_else_the_scenarios_values([Values("slot_end", "any_time")] string at) =>
        Assert.That(Seen(Rows, $"arrivals.at={at}"), Is.EqualTo([(10, 100, 0.1), (20, 200, 9), (30, 700, 0.3), (40, 700, 9.0)]));

    [Test]
    public void An_empty_cell_takes_a_law_and_is_no_missing_row() =>
        Assert.That(
            Seen(Rows, "arrivals.missing=skip", "arrivals.cycles_per_bit={choice: [11, 12]}").Select(task => task.CyclesPerBit is 11 or 12),
            Is.EqualTo([false, false, true, true])
        );

    [Test]
    public void A_given_unit_goes_before_the_name() =>
        Assert.That(Seen(Rows, "arrivals.deadline_unit=1 s")[0].DeadlineSeconds, Is.EqualTo(100));

    [Test]
    public void A_sweep_reads_each_point_with_its_own_columns()
    {
        Write("log.csv", Rows);
        var runs = RunPlan.Of(Load($"{Yaml}\nscheduler: {{type: lco, V: 1e30}}\nsweep: {{arrivals.deadline_unit: [1 s, 1 ns]}}"));

        Assert.That(runs.Select(run => run.Execute(null, null, default)["tasks_dropped"]), Is.EqualTo([0, 2]));
    }

    [TestCase("0,1,0,1", "log.csv:3:5: phi: '0' must be above 0")]
    [TestCase("0,1,1,-2", "log.csv:3:7: due_ms: '-2' must be above 0")]
    [TestCase("0,1,1,soon", "log.csv:3:7: due_ms: 'soon' is not a number")]
    public void A_bad_cell_is_refused_with_its_place(string row, string message)
    {
        Write("log.csv", $"t,bits,phi,due_ms\n0,1,1,1\n{row}\n1,1,1,1");

        Assert.That(Refusal(Yaml)[0].Replace("error: ", ""), Does.Contain(message));
    }

    [TestCase("deadline_column: phi", "say what 1 means there with deadline_unit")]
    [TestCase("deadline_column: due", "deadline_column")]
    [TestCase("deadline_unit: 1 s", "needs a deadline_column")]
    public void A_bad_option_is_refused_by_name(string change, string message)
    {
        Write("log.csv", Rows);

        Assert.That(string.Join('\n', Refusal(Yaml.Replace("deadline_column: due_ms", change))), Does.Contain(message));
    }

    private List<(double Bits, double CyclesPerBit, double DeadlineSeconds)> Seen(string rows, params string[] changes)
    {
        Write("log.csv", rows);
        List<(double, double, double)> seen = [];
        _ = new Observed(Settings(Yaml, changes), (slot, _) =>
            seen = [.. slot.WaitingTasks(0).Select(task => (task.Bits, task.CyclesPerBit, Math.Round(task.DeadlineSeconds, 12)))]
        );
        return seen;
    }
}
