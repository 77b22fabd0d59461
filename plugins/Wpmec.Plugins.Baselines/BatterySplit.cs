namespace Wpmec.Plugins.Baselines;

/// <summary>How a plain baseline divides a battery: all of it for the CPU, or half for the CPU and the rest for an upload.</summary>
/// <param name="AloneHertz">The frequency without an upload.</param>
/// <param name="SharedHertz">The frequency beside an upload.</param>
/// <param name="SpareJoules">What that leaves for the radio.</param>
/// <param name="UnfinishedBits">What that leaves of the backlog; 0 if the CPU keeps up alone.</param>
internal readonly record struct BatterySplit(double AloneHertz, double SharedHertz, double SpareJoules, double UnfinishedBits)
{
    public static double HertzToClear(Slot slot, int index, Device device) =>
        slot.BacklogBits[index] * device.CyclesPerBit / slot.Network.Timing.ComputeSeconds;

    public static BatterySplit Of(Slot slot, int index, Device device, double neededHertz) =>
        Of(device, slot.BatteryJoules[index], slot.BacklogBits[index], slot.Network.Timing.ComputeSeconds, neededHertz);

    /// <summary>The weight is the backlog's cycles per bit over the device's.</summary>
    public static BatterySplit Of(Device device, double battery, double backlogBits, double seconds, double neededHertz, double weight = 1)
    {
        var alone = Math.Min(neededHertz, Physics.AffordableHertz(device, battery, seconds));
        var shared = Math.Min(neededHertz, Physics.AffordableHertz(device, battery / 2, seconds));
        var unfinished = alone < neededHertz ? backlogBits - Physics.LocalBits(device, shared, seconds) / weight : 0;
        return new BatterySplit(alone, shared, battery - Physics.CpuJoules(device, shared, seconds), unfinished);
    }
}
