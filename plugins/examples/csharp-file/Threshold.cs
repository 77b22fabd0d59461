using Wpmec.Sim;

public sealed record ThresholdOptions
{
    [Option("reserve", "Energy is sent while some battery is below this.", Unit = Unit.Joules, Min = 0)]
    public double ReserveJoules { get; init; } = 30e-6;

    [Option("upload_above", "A device uploads once its backlog exceeds this.", Unit = Unit.Bits, Min = 0)]
    public double UploadAboveBits { get; init; } = 3000;
}

[Model("threshold", "Computes at a steady pace, and uploads a backlog that has grown past a threshold.")]
public sealed class Threshold(ThresholdOptions options, RunContext context) : IScheduler
{
    private const double UploadWatts = 1e-4;

    private readonly Network network = context.Network;
    private readonly int[] devices = [.. context.DeviceIndexes];
    private readonly Matching matching = new(context.Network.AccessPoints.Count, context.Network.Devices.Count);
    private readonly double[] costs = new double[context.Network.AccessPoints.Count * context.Network.Devices.Count];

    public void Decide(Slot slot, Decision decision)
    {
        var (radio, compute) = (network.Timing.RadioSeconds, network.Timing.ComputeSeconds);
        var emptiest = devices.MinBy(i => slot.BatteryJoules[i]);
        var charger =
            slot.BatteryJoules[emptiest] < options.ReserveJoules
                ? Enumerable.Range(0, network.AccessPoints.Count).MaxBy(ap => slot.Downlink(ap)[emptiest])
                : -1;
        if (charger >= 0)
        {
            decision.TransferPower(charger, network.AccessPoints[charger].MaxWptWatts, radio);
        }

        // Half of a battery is the CPU's, and half the radio's.
        double Watts(int i) => Math.Min(Math.Min(UploadWatts, network.Devices[i].MaxUploadWatts), slot.BatteryJoules[i] / 2 / radio);
        foreach (var i in devices)
        {
            var steady = Math.Min(slot.BacklogBits[i], 800) * network.Devices[i].CyclesPerBit / compute;
            decision.CpuHertz[i] = Math.Min(steady, Physics.AffordableHertz(network.Devices[i], slot.BatteryJoules[i] / 2, compute));
            for (var ap = 0; ap < network.AccessPoints.Count; ap++)
            {
                var isFree = charger < 0 || (network.Swipt && ap != charger);
                var rate = Physics.BitsPerSecond(network, i, ap, Watts(i), slot.Uplink(ap)[i]);
                costs[ap * devices.Length + i] = isFree && slot.BacklogBits[i] > options.UploadAboveBits ? -slot.BacklogBits[i] * rate : 0;
            }
        }

        matching.Solve(costs);
        for (var ap = 0; ap < network.AccessPoints.Count; ap++)
        {
            if (matching.DeviceOf[ap] is >= 0 and var device)
            {
                decision.Upload(device, ap, Watts(device), radio);
            }
        }
    }
}
