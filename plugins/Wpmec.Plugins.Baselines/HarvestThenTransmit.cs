namespace Wpmec.Plugins.Baselines;

public sealed record HarvestThenTransmitOptions
{
    [Option("weights", "Each device's weight in the rate. A shorter list repeats.", Above = 0)]
    public IReadOnlyList<double> Weights { get; init; } = [1];

    [Option(
        "exhaustive_up_to",
        "Up to this many devices every choice of uploaders is tried; above it, coordinate descent.",
        Min = 0,
        Max = 20
    )]
    public int ExhaustiveUpTo { get; init; } = 10;
}

[Model(
    "harvest-then-transmit",
    "Bi and Zhang (2018): WPT for part of the slot, then each device computes or uploads with what it harvested, for the highest weighted rate."
)]
public sealed class HarvestThenTransmit : IScheduler
{
    private readonly Network network;
    private readonly bool isExhaustive;
    private readonly FrameSplit split;
    private readonly bool[] uploads;
    private readonly bool[] bestUploads;

    public HarvestThenTransmit(HarvestThenTransmitOptions options, RunContext context)
    {
        network = context.Network;
        var count = network.Devices.Count;
        if (options.Weights.Count == 0 || options.Weights.Count > count)
        {
            throw new InputException($"there are {options.Weights.Count} weights; give from 1 to {count}, the number of devices")
            {
                Option = "weights",
            };
        }

        CheckFeatures(context);
        isExhaustive = count <= options.ExhaustiveUpTo;
        split = new FrameSplit(network, [.. Enumerable.Range(0, count).Select(device => options.Weights[device % options.Weights.Count])]);
        uploads = new bool[count];
        bestUploads = new bool[count];
    }

    /// <summary>One access point serves a whole slot: the one that gives the highest weighted rate.</summary>
    public void Decide(Slot slot, Decision decision)
    {
        var best = (AccessPoint: -1, Bits: 0.0);
        for (var accessPoint = 0; accessPoint < network.AccessPoints.Count; accessPoint++)
        {
            split.Prepare(slot, accessPoint);
            if ((isExhaustive ? TryAll() : Descend()) is var bits && bits > best.Bits)
            {
                best = (accessPoint, bits);
                uploads.CopyTo(bestUploads, 0);
            }
        }

        if (best.AccessPoint >= 0)
        {
            split.Prepare(slot, best.AccessPoint);
            split.Solve(bestUploads);
            Apply(slot, decision, best.AccessPoint);
        }
    }

    private static void CheckFeatures(RunContext context)
    {
        var network = context.Network;
        if (network.Timing.HarvestUsableAtOnce && (network.EstimationErrorDecibels > 0 || network.Timing.ChannelUpdates > 1))
        {
            throw new InputException(
                "harvest-then-transmit spends the harvest that it expects, and with estimation_error or channel_updates the real one may be less; set timing.harvest_usable to next_slot"
            );
        }

        if (Enumerable.Range(0, network.AccessPoints.Count).Any(one => Antennas.MostUploads(network, one) < network.Devices.Count))
        {
            throw new InputException(
                "harvest-then-transmit may let all devices upload at once, and zero forcing separates only as many as there are antennas; set network.access to tdma, or network.combining to mmse"
            );
        }

        if (network.Access != MultipleAccess.Tdma)
        {
            context.Warn(
                "harvest-then-transmit plans uploads that take turns; under fdma, noma and sdma they overlap, so its split of the slot is not the best one"
            );
        }
    }

    private double TryAll()
    {
        var best = (Choice: 0, Bits: 0.0);
        for (var choice = 0; choice < 1 << uploads.Length; choice++)
        {
            best = split.Solve(Choose(choice)) is var bits && bits > best.Bits ? (choice, bits) : best;
        }

        Choose(best.Choice);
        return best.Bits;
    }

    private bool[] Choose(int choice)
    {
        for (var device = 0; device < uploads.Length; device++)
        {
            uploads[device] = (choice >> device & 1) == 1;
        }

        return uploads;
    }

    /// <summary>Changes the one device's mode that gains the most, until none gains. It starts with those that lose nothing by uploading.</summary>
    private double Descend()
    {
        for (var device = 0; device < uploads.Length; device++)
        {
            uploads[device] = split.UploadsForFree(device);
        }

        while (true)
        {
            var bits = split.Solve(uploads);
            var change = split.BestChange(uploads, bits);
            if (change < 0)
            {
                return bits;
            }

            uploads[change] ^= true;
        }
    }

    /// <summary>The optimum knows no limits of battery, CPU or power, so they are applied to it here.</summary>
    private void Apply(Slot slot, Decision decision, int accessPoint)
    {
        decision.TransferPower(accessPoint, network.AccessPoints[accessPoint].MaxWptWatts, split.WptSeconds);
        for (var i = 0; i < uploads.Length; i++)
        {
            var device = network.Devices[i];
            var joules = Math.Min(
                split.HarvestedJoules(i),
                network.Timing.HarvestUsableAtOnce ? device.BatteryCapacityJoules : slot.BatteryJoules[i]
            );
            if (bestUploads[i])
            {
                decision.Upload(i, accessPoint, Math.Min(device.MaxUploadWatts, joules / split.UploadSeconds(i)), split.UploadSeconds(i));
            }
            else
            {
                decision.CpuHertz[i] = Physics.AffordableHertz(device, joules, network.Timing.ComputeSeconds);
            }
        }
    }
}
