namespace Wpmec.Sim.Tests;

internal sealed class EnergyTests : HandWorked
{
    [Test]
    public void Idle_power_empties_a_battery_and_fails_nothing([Values("next_slot", "at_once")] string usable)
    {
        // 40 µJ a slot. Slot 1 opens with 60 µJ, of which the upload takes 30 at its very end.
        var run = InSlotOne($"timing: {{harvest_usable: {usable}}}\ndevices: {{idle_power: 4 mW}}", decision =>
        {
            decision.Upload(1, 0, 0, 9 * Ms);
            decision.Upload(0, 0, 30e-3, 1 * Ms);
        });

        Close(run.Of(Phase.Idle).Where(idle => idle.Device == 0).Select(idle => idle.Joules!.Value), 40e-6, 30e-6);
        Close([run["spent_j"], run["battery_j"], run["device_energy_per_slot_j"]], 200e-6, 0, 50e-6);
        Close(run["unpaid_idle_j"], 2 * 4 * 40e-6 - (70e-6 + 100e-6));
    }

    [Test]
    public void Idle_power_is_paid_from_the_harvest_where_the_work_takes_the_opening_level([Values("next_slot", "at_once")] string usable)
    {
        // Each slot harvests 20 µJ and idles them away. Slot 0 also spends all that it opened with.
        var run = InEverySlot($"timing: {{harvest_usable: {usable}}}\ndevices: {{count: 1, idle_power: 2 mW}}", (slot, decision) =>
        {
            decision.TransferPower(0, 2, 10 * Ms);
            decision.CpuHertz[0] = slot.Index == 0 ? Math.Cbrt(100e-6 / (10 * Ms) / 1e-27) : 0;
        });

        Close([run["spent_j"], run["battery_j"], run["unpaid_idle_j"]], 100e-6 + 4 * 20e-6, 0, 0);
    }

    [Test]
    public void One_watt_of_idle_power_stops_the_devices(
        [Values("equal-share", "max-weight", "edf", "myopic", "proposed", "priced")] string scheduler
    )
    {
        var run = Run($"slots: 200\ndevices: {{count: 10, idle_power: 1 W}}\narrivals: saturated\nscheduler: {scheduler}");

        Assert.That(run["throughput_bps"], Is.Zero);
        Assert.That(run["unpaid_idle_j"] + run["harvested_j"], Is.EqualTo(20).Within(1e-9));
    }

    [Test]
    public void Circuit_power_is_drawn_while_a_device_sends_and_counts_in_the_check()
    {
        static void Send(Decision decision) => decision.Upload(0, 0, 1e-3, 10 * Ms);

        Close(InSlotOne("devices: {circuit_power: 2 mW}", Send)["spent_j"], 30e-6);
        Close(InSlotOne("devices: {circuit_power: 2 mW, stop_when_done: true}", Send)["spent_j"], 15e-6);
        Assert.That(Failure("devices: {circuit_power: 10 mW}", Send), Does.Contain("spends 0.00011 J"));
    }

    [Test]
    public void Ambient_power_adds_to_the_harvest_and_follows_harvest_usable()
    {
        const string Sunny = "ambient: {type: constant, power: 1 mW}\ndevices: {count: 1, initial_energy: 0}\n";
        static void Decide(Slot slot, Decision decision)
        {
            Assert.That(slot.AmbientWatts[0], Is.EqualTo(1e-3));
            decision.CpuHertz[0] = 1e8;
            decision.TransferPower(0, 2, 1 * Ms);
        }

        var run = InEverySlot(Sunny + "timing: {harvest_usable: at_once}", Decide);

        Close([run["ambient_j"], run["harvested_j"], run["battery_j"]], 40e-6, 48e-6, 8e-6);
        Assert.That(
            Assert.Throws<RunFailedException>(() => InEverySlot(Sunny, Decide))!.Message,
            Does.Contain("slot 0").And.Contain("causality")
        );
    }

    [TestCase("{type: uniform, min: 1 uW, max: 3 uW}", 2e-6)]
    [TestCase("{type: on-off, power: 8 uW, mean_on_slots: 5, mean_off_slots: 15}", 2e-6)]
    [TestCase("{type: trace, file: sun.csv, repeat: true}", 6e-6 / 2 / 30)]
    public void An_ambient_source_has_its_mean_and_changes_no_other_draw(string ambient, double watts)
    {
        Write("sun.csv", "slot,device,power\n1,0,6e-6");
        var run = Run($"scheduler: lco\nambient: {ambient}");

        Assert.That(run["ambient_j"] / 30 / 100, Is.EqualTo(watts).Within(3).Percent);
        Assert.That(run["arrived_bits"], Is.EqualTo(Run("scheduler: lco")["arrived_bits"]));
    }

    [Test]
    public void The_powers_of_two_sources_add_before_the_harvester_and_uploads_wait_for_the_last()
    {
        // Each source brings 2 mW. The harvester gives half of what is above 3 mW, so only their first 2 ms together count.
        Write(
            "Threshold.cs",
            """[Model("threshold", "")] public sealed class T : IHarvester { public double HarvestedWatts(double w) => Math.Max(0, w - 3e-3) / 2; }"""
        );
        var run = InSlotOne(
            "plugins: [Threshold.cs]\nharvester: threshold\naccess_points: {count: 3}\nnetwork: {wpt_sources: 2, swipt: false}\ndevices: {count: 1}",
            decision =>
            {
                decision.TransferPower(1, 2, 5 * Ms);
                decision.TransferPower(0, 2, 2 * Ms);
                decision.Upload(0, 2, 1e-3, 1 * Ms);
            }
        );

        Close([run["harvested_j"], 4 * run["wpt_energy_per_slot_j"]], 1e-6, 14e-3);
        Close(run.Milliseconds(Phase.Upload), 15, 16);
    }

    [TestCase(new[] { 0, 1, 2 }, "APs 0, 1 and 2 transfer power in 3 windows; a slot has at most 2")]
    [TestCase(new[] { 1, 1 }, "AP 1 transfers power twice")]
    public void One_source_too_many_fails_with_the_numbers(int[] sources, string message) =>
        Assert.That(
            Failure("access_points: {count: 3}\nnetwork: {wpt_sources: 2}", decision =>
                Array.ForEach(sources, ap => decision.TransferPower(ap, 1, Ms))
            ),
            Does.Contain(message)
        );
}
