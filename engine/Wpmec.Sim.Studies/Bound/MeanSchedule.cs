using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Studies;

/// <summary>
/// The mean of many slots' radio decisions, with each CPU at the steady speed that finishes the rest of its load.
/// Where that is feasible its energy is at least the optimum, so it shows how far the bound can be below the best one.
/// </summary>
internal sealed class MeanSchedule(Network network, double[] load)
{
    private readonly double[] uploadedBits = Padded(network.Devices.Count);
    private readonly double[] uploadJoules = Padded(network.Devices.Count);
    private readonly double[] harvestedJoules = Padded(network.Devices.Count);
    private double accessPointJoules;
    private double slots;

    /// <summary>Adds a decision that lasts a share of a slot.</summary>
    public void Add(PricedSlot slot, double share)
    {
        var seconds = network.Timing.RadioSeconds * share;
        slots += share;
        if (slot.WptAccessPoint >= 0)
        {
            accessPointJoules += network.AccessPointArray[slot.WptAccessPoint].MaxWptWatts * seconds;
            for (var i = 0; i < harvestedJoules.Length; i += Width)
            {
                Store(harvestedJoules, i, Load(harvestedJoules, i) + Load(slot.HarvestedJoules, i) * share);
            }
        }

        for (var index = 0; index < slot.DeviceOf.Length; index++)
        {
            if (slot.DeviceOf[index] is >= 0 and var i)
            {
                var device = network.DeviceArray[i];
                var bits = (slot.Bits[i] - Physics.LocalBits(device, slot.Hertz[i], network.Timing.ComputeSeconds)) * share;
                uploadedBits[i] += bits;
                uploadJoules[i] += slot.Watts[i] * seconds;
                accessPointJoules += bits * device.CyclesPerBit * network.AccessPointArray[index].JoulesPerCycle;
            }
        }
    }

    /// <summary>The access points' energy per slot.</summary>
    public double Joules => accessPointJoules / slots;

    /// <summary>The bits per slot that a device leaves undone, what it spends, and how much of that it does not harvest.</summary>
    public (double MissingBits, double SpentJoules, double MissingJoules) Balance(int index)
    {
        var (device, seconds) = (network.Devices[index], network.Timing.ComputeSeconds);
        var left = Math.Max(0, load[index] - uploadedBits[index] / slots);
        var hertz = Math.Min(left * device.CyclesPerBit / seconds, device.MaxCpuHertz);
        var spent = Physics.CpuJoules(device, hertz, seconds) + uploadJoules[index] / slots;
        return (Math.Max(0, left - Physics.LocalBits(device, hertz, seconds)), spent, Math.Max(0, spent - harvestedJoules[index] / slots));
    }
}
