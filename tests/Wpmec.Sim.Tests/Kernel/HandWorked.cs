namespace Wpmec.Sim.Tests;

/// <summary>
/// A system with round numbers. An upload at 1 mW carries 1,000 bits per ms, and at 3 mW 2,000. A download carries 2,000 per ms.
/// WPT at 2 W gives each device 2 µJ per ms. A CPU at 100 MHz finishes 100 bits and spends 1 µJ per ms. The edge spends 1 µJ per bit.
/// Every device gets 5,000 bits at the end of slot 0.
/// </summary>
internal abstract class HandWorked : Sandbox
{
    protected const double Ms = 1e-3;

    protected const string System = """
        slots: 4
        network: {bandwidth: 1 MHz}
        access_points: {count: 1, max_wpt_power: 2 W, noise_power: 1 nW, download_power: 3 uW}
        devices: {count: 2, overhead: 1, cpu_energy_coefficient: 1e-27, battery_capacity: 1 mJ, initial_energy: 100 uJ}
        channel: {type: fixed, uplink: 1e-6, downlink: 1e-3}
        arrivals: {type: periodic, bits: 5 kb, period_slots: 1000}
        harvester: {efficiency: 1}
        scheduler: lco
        """;

    /// <summary>Runs the system with some changes, and with a decision in slot 1 alone.</summary>
    protected Observed InSlotOne(string changes, Action<Decision> decide) => InEverySlot(changes, (slot, decision) =>
        {
            if (slot.Index == 1)
            {
                decide(decision);
            }
        });

    protected Observed InEverySlot(string changes, Action<Slot, Decision> decide)
    {
        Write("system.yaml", System);
        return Observe($"extends: system.yaml\n{changes}", decide);
    }

    protected string Failure(string changes, Action<Decision> decide) =>
        Assert.Throws<RunFailedException>(() => InSlotOne(changes, decide))!.Message;

    protected static WptWindow Wpt(double startMs, double milliseconds) => new(0, 2, milliseconds * Ms) { StartSeconds = startMs * Ms };

    protected static UploadWindow Upload(int device, double startMs, double milliseconds) =>
        new(device, 0, 1e-3, milliseconds * Ms) { StartSeconds = startMs * Ms };

    protected static ComputeWindow Compute(int device, double startMs, double milliseconds) =>
        new(device, 1e8, milliseconds * Ms) { StartSeconds = startMs * Ms };

    /// <summary>Runs the system with tasks that arrive at their own instants, given in milliseconds since the run began.</summary>
    protected Observed WithTasks(string changes, (int Device, double AtMs, double Bits)[] tasks, Action<Slot, Decision>? decide = null)
    {
        Write("system.yaml", System);
        return new Observed(Settings($"extends: system.yaml\narrivals: {{at: any_time}}\n{changes}"), decide, new GivenTasks(tasks));
    }

    /// <summary>The same with tasks that may have their own cycles and deadlines, and with their ends.</summary>
    protected TaskRun Given(string changes, GivenTask[] tasks, Action<Slot, Decision> decide)
    {
        Write("system.yaml", System);
        return new TaskRun(
            Settings($"extends: system.yaml\narrivals: {{at: any_time}}\nscheduler: {{type: python, id: none}}\n{changes}"),
            tasks,
            decide
        );
    }

    protected static void Close(double actual, double expected) =>
        Assert.That(actual, Is.EqualTo(expected).Within(1e-10 * Math.Abs(expected) + 1e-20));

    protected static void Close(IEnumerable<double> actual, params double[] expected) =>
        Assert.That(actual, Is.EqualTo(expected).Within(1e-7).Percent);

    private sealed class GivenTasks((int Device, double AtMs, double Bits)[] tasks) : IArrivals
    {
        public void Draw(long slot, Span<double> bits)
        {
            for (var i = 0; i < bits.Length; i++)
            {
                bits[i] = Of(slot, i).Sum(task => task.Bits);
            }
        }

        public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => Of(slot, place).Select(task => task.Bits);

        public IEnumerable<double> ArrivalSeconds(long slot, int place) => Of(slot, place).Select(task => task.AtMs % 10 * Ms);

        private IEnumerable<(int Device, double AtMs, double Bits)> Of(long slot, int device) =>
            tasks.Where(task => task.Device == device && (long)(task.AtMs / 10) == slot);
    }
}
