namespace Wpmec.Plugins.Priced;

/// <summary>What it costs a device to leave some of a task to its uploads in later slots.</summary>
internal sealed class LaterUploads(Network network, int index, EdgePrices edge, Outlook outlook)
{
    /// <summary>More than any upload carries, in bits for each hertz and second.</summary>
    public const double MostEfficiency = 24;

    private readonly Device device = network.Devices[index];

    public Prices Prices { get; set; }

    /// <summary>The payload rate for each unit of ln(1 + SNR).</summary>
    public double RatePerNeper { get; } = network.BandwidthHertz / (network.Devices[index].Overhead * Ln2);

    /// <summary>The radio time, from this slot on, in which bits must reach an access point for their result to be in time.</summary>
    public double RadioSeconds(PlannedTask task, int accessPoint, double bits)
    {
        var server = task.Seen is { IsBegun: true, Server: { } bound } ? bound : edge.ServerOf(accessPoint);
        var latest = edge.LatestUpload(index, accessPoint, server, bits, bits * task.Seen.CyclesPerBit, task.SecondsLeft);
        return UsableSeconds(network.Timing, latest, network.Timing.RadioSeconds);
    }

    /// <summary>
    /// The least cost of sending bits in later slots, over the number of those slots; infinity if that cannot be done.
    /// It holds the device's energy, the slots' rent, the waiting, and the risk that the slots to spare fail too.
    /// </summary>
    /// <param name="task">The task.</param>
    /// <param name="accessPoint">The receiver.</param>
    /// <param name="bits">The bits.</param>
    /// <param name="radioSeconds">See <see cref="RadioSeconds"/>.</param>
    public double Cost(PlannedTask task, int accessPoint, double bits, double radioSeconds)
    {
        var best = double.PositiveInfinity;
        for (var slots = FewestSlots(bits); HasSlots(slots, radioSeconds); slots = MoreSlots(slots))
        {
            var cost = Cost(task, accessPoint, bits, radioSeconds, slots);
            if (cost > best)
            {
                break;
            }

            best = cost;
        }

        return best;
    }

    /// <summary>The same in a given number of slots.</summary>
    public double Cost(PlannedTask task, int accessPoint, double bits, double radioSeconds, double slots)
    {
        var seconds = SecondsIn(slots, radioSeconds);
        var spareSlots = (radioSeconds - seconds) / network.Timing.RadioSeconds - 1;
        var risk = spareSlots < Tuning.Range ? Power(Tuning.SlotFails, 1 + spareSlots) : 0;
        return Prices.PerJoule * TypicalJoules(accessPoint, bits, seconds)
            + slots * (outlook.Rent(accessPoint) + Prices.PerWaitingBit * task.Bits)
            + edge.CyclePrice(accessPoint) * bits * task.Seen.CyclesPerBit
            + risk * Prices.PerDrop;
    }

    public double FewestSlots(double bits) =>
        Math.Ceiling(bits / (MostEfficiency * network.BandwidthHertz * network.Timing.RadioSeconds) + 1e-9);

    public static double MoreSlots(double slots) => slots + 1 + Math.Floor(slots / 4);

    public bool HasSlots(double slots, double radioSeconds) =>
        slots < Tuning.Range * Tuning.Memory && slots * network.Timing.RadioSeconds * (1 + 1e-6) < radioSeconds;

    public double SecondsIn(double slots, double radioSeconds) =>
        Math.Min(slots * network.Timing.RadioSeconds, radioSeconds - network.Timing.RadioSeconds);

    /// <summary>The energy on a typical channel; infinity if the power or the battery could not be enough.</summary>
    public double TypicalJoules(int accessPoint, double bits, double seconds)
    {
        var watts = outlook.FloorWatts(index, accessPoint) * (Grown(bits / (RatePerNeper * seconds)) - 1);
        var isPossible =
            watts <= device.MaxUploadWatts && watts * Math.Min(seconds, network.Timing.RadioSeconds) <= device.BatteryCapacityJoules;
        return isPossible ? (watts + device.CircuitWatts) * seconds : double.PositiveInfinity;
    }
}
