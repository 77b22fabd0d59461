using Wpmec.Sim;

[Model("starter-name", "Charges the emptiest battery from the best stop of any antenna, and computes everything locally.")]
public sealed class Scheduler : IScheduler
{
    private const double ReserveJoules = 20e-6;

    public void Decide(Slot slot, Decision decision)
    {
        var network = slot.Network;
        var (devices, accessPoints, seconds) = (network.Devices.Count, network.AccessPoints.Count, network.Timing.ComputeSeconds);
        var emptiest = 0;
        for (var i = 0; i < devices; i++)
        {
            var needed = slot.BacklogBits[i] * network.Devices[i].CyclesPerBit / seconds;
            decision.CpuHertz[i] = Math.Min(needed, Physics.AffordableHertz(network.Devices[i], slot.BatteryJoules[i], seconds));
            emptiest = slot.BatteryJoules[i] < slot.BatteryJoules[emptiest] ? i : emptiest;
        }

        if (slot.BatteryJoules[emptiest] >= ReserveJoules)
        {
            return;
        }

        // In Python, this is slot.observed["gain_at_stop"][device, ap, stop].
        var gains = slot.Observed("gain_at_stop");
        var best = emptiest;
        for (var k = emptiest; k < gains.Length; k += devices)
        {
            best = gains[k] > gains[best] ? k : best;
        }

        // In Python, this is decision.controls["stop"] = stops.
        var (stops, ap) = (new double[accessPoints], best / devices % accessPoints);
        stops[ap] = best / devices / accessPoints;
        decision.SetControl("stop", stops);
        decision.TransferPower(ap, network.AccessPoints[ap].MaxWptWatts, network.Timing.RadioSeconds);
    }
}
