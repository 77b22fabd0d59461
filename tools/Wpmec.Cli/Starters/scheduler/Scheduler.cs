using Wpmec.Sim;

// Each option becomes a key under "scheduler:" in the scenario.
public sealed record Options
{
    [Option("reserve", "Energy is sent while some battery is below this.", Unit = Unit.Joules, Min = 0)]
    public double ReserveJoules { get; init; } = 20e-6;
}

[Model("starter-name", "Charges the emptiest battery, and computes everything locally.")]
public sealed class Scheduler(Options options) : IScheduler
{
    // Called once per slot. All values are in SI units, and indexes count from 0.
    public void Decide(Slot slot, Decision decision)
    {
        var network = slot.Network;
        var seconds = network.Timing.ComputeSeconds;
        var emptiest = 0;
        for (var i = 0; i < network.Devices.Count; i++)
        {
            // Just fast enough to clear the backlog, if the battery allows.
            var needed = slot.BacklogBits[i] * network.Devices[i].CyclesPerBit / seconds;
            decision.CpuHertz[i] = Math.Min(needed, Physics.AffordableHertz(network.Devices[i], slot.BatteryJoules[i], seconds));
            emptiest = slot.BatteryJoules[i] < slot.BatteryJoules[emptiest] ? i : emptiest;
        }

        if (slot.BatteryJoules[emptiest] < options.ReserveJoules)
        {
            var best = Enumerable.Range(0, network.AccessPoints.Count).MaxBy(ap => slot.Downlink(ap)[emptiest]);
            decision.TransferPower(best, network.AccessPoints[best].MaxWptWatts, network.Timing.RadioSeconds);
        }

        // To offload as well: decision.Upload(device, accessPoint, watts, seconds).
    }
}
