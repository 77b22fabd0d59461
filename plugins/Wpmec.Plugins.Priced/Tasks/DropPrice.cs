namespace Wpmec.Plugins.Priced;

/// <summary>
/// What a dropped task costs. By default, a small share of the tasks is worth all that the access points can spend on them,
/// so that no saving of energy could make up for dropping that share more.
/// </summary>
internal sealed class DropPrice(Network network, double? givenJoules)
{
    private readonly double cyclePrice = network.AccessPoints.Max(accessPoint => accessPoint.JoulesPerCycle);

    // Without WPT only the ratio to the price of a joule matters, and that price adapts to any scale.
    private readonly double supplyJoules = network.AccessPoints.Max(accessPoint => accessPoint.MaxWptWatts) is > 0 and var watts
        ? watts * network.Timing.RadioSeconds * network.WptSources
        : network.Devices.Sum(device => device.BatteryCapacityJoules);
    private double age;
    private double meanTasks;
    private double meanCycles;

    public double Joules { get; private set; }

    /// <summary>Learns from a slot's new tasks.</summary>
    public void Update(double tasks, double cycles)
    {
        if (age > 0 || tasks > 0)
        {
            var memory = Tuning.MemoryAt(age++);
            meanTasks += (tasks - meanTasks) / memory;
            meanCycles += (cycles - meanCycles) / memory;
            Joules = givenJoules ?? (supplyJoules + cyclePrice * meanCycles) / (Tuning.DropsWorthAll * Math.Max(meanTasks, 1e-9));
        }
    }
}
