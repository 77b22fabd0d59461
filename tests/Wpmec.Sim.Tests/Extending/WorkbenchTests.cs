namespace Wpmec.Sim.Tests;

internal sealed class WorkbenchTests : Sandbox
{
    [Test]
    public void A_decision_is_held_to_the_given_battery([Values("next_slot", "at_once")] string rule)
    {
        using var bench = new Workbench(null, ["devices.count=2", $"timing.harvest_usable={rule}"]);
        var (slot, decision) = (bench.NewSlot(("battery_j", [0, 1e-5])), bench.NewDecision());
        decision.CpuHertz[1] = Physics.AffordableHertz(bench.Context.Network.Devices[1], 1e-5, 0.01);
        Assert.That(bench.Violation(slot, decision), Is.Null);

        decision.CpuHertz[1] *= 1.001;
        Assert.That(bench.Violation(slot, decision), Does.Contain("device 1").And.Contain("energy"));
        Assert.That(slot.BatteryJoules.ToArray(), Is.EqualTo(new[] { 0, 1e-5 }));
    }

    [TestCase(1.001, true)]
    [TestCase(0.999, false)]
    public void Energy_that_is_usable_at_once_comes_from_the_given_gains(double part, bool isFeasible)
    {
        using var bench = new Workbench(null, ["devices.count=2", "access_points.count=2", "timing.harvest_usable=at_once"]);
        var decision = bench.NewDecision();
        decision.TransferPower(1, 2, 0.01);
        decision.CpuHertz[0] = 1e8;
        var gain = Physics.CpuJoules(bench.Context.Network.Devices[0], 1e8, 0.01) / (0.51 * 2 * 0.01);

        Assert.That(bench.Violation(bench.NewSlot(("downlink", [0, 0, part * gain, 0])), decision) is null, Is.EqualTo(isFeasible));
    }

    [TestCase(200, true)]
    [TestCase(300, false)]
    public void A_device_that_stops_when_done_pays_for_the_given_tasks(double bits, bool isFeasible)
    {
        using var bench = new Workbench(Write("s.yaml", "devices: {count: 2, stop_when_done: true}\ntiming: {harvest_usable: at_once}"));
        var decision = bench.NewDecision();
        decision.CpuHertz[1] = 1e8;
        var joulesFor550Bits = Physics.CpuJoules(bench.Context.Network.Devices[1], 1e8, 0.0055);
        var slot = bench.NewSlot(("battery_j", [joulesFor550Bits]), ("tasks", [1, 300, 0.05, 1, -1]), ("tasks", [1, bits, 0, 0, 2]));

        Assert.That((slot.BacklogBits[1], slot.WaitingTasks(1)[1].AccessPoint), Is.EqualTo((300 + bits, (int?)2)));
        Assert.That(bench.Violation(slot, decision) is null, Is.EqualTo(isFeasible));
    }

    [TestCase("batery_j", new[] { 0.0 }, "'batery_j' cannot be set")]
    [TestCase("battery_j", new[] { 0.0, 0, 0 }, "battery_j has 3 values; it takes 2")]
    [TestCase("uplink", new[] { double.NaN }, "uplink has NaN")]
    [TestCase("tasks", new[] { 2.0, 1, 0, 0, -1 }, "tasks.device has 2")]
    public void A_wrong_field_is_named(string name, double[] values, string message)
    {
        using var bench = new Workbench(null, ["devices={count: 2, deadline: 1 s}"]);

        Assert.That(() => bench.NewSlot((name, values)), Throws.ArgumentException.With.Message.Contains(message));
    }

    [Test]
    public void A_slot_of_another_workbench_is_refused()
    {
        using Workbench one = new(null),
            other = new(null);

        Assert.That(() => one.Violation(other.NewSlot(), one.NewDecision()), Throws.ArgumentException);
    }
}
