// for: nobody
// Four starters in one. 'wpmec new' keeps the lines under each "for:" that names the chosen scheduler, or all.
// for: all
// The scheduler 'starter-source' of He et al., "Energy-Efficient Online Scheduling for Wireless Powered Mobile Edge Computing Networks".
// Numbers in brackets are its equations; i is a device and j an access point. All values are in SI units.
using Wpmec.Sim;

// Each option becomes a key under "scheduler:" in the scenario.
public sealed record Options
{
    [Option("V", "Weight of energy against backlog.", Min = 0)]
    public double V { get; init; } = 10_000;

    // for: proposed lco fo
    [Option("queue_weight", "Weight of a bit of backlog (βQ).", Min = 0)]
    public double QueueWeight { get; init; } = 3e-7;

    // for: proposed
    [Option("alpha", "Learning rate of the place-holders (α); 0 turns them off.", Min = 0, Max = 1)]
    public double Alpha { get; init; } = 3e-4;

    [Option("r", "The place-holder stays r·ln²V bits below the mean backlog.", Min = 0)]
    public double R { get; init; } = 50;

    // for: all
    [Option("battery_weight", "Weight of a joule missing from a battery (βB).", Min = 0)]
    public double BatteryWeight { get; init; } = 1e10;
}

[Model("starter-name", "Starts as a copy of 'starter-source'.")]
public sealed class Scheduler(Options options, RunContext context) : IScheduler
{
    private readonly Network network = context.Network;
    private readonly double radioSeconds = context.Network.Timing.RadioSeconds; // Δt in the radio's terms

    // for: proposed lco myopic
    private readonly double computeSeconds = context.Network.Timing.ComputeSeconds; // Δt in the CPU's terms

    // for: proposed lco fo
    private readonly double[] x = new double[context.Network.Devices.Count]; // βQ·Q, which stands for the paper's Q

    // for: all
    private readonly double[] y = new double[context.Network.Devices.Count]; // βB·(Bmax − B), which stands for its B⁻

    // for: proposed
    private readonly double[] placeholderBits = context.Publish("placeholder_bits"); // q, also a column of devices.csv
    private readonly double[] meanQueueBits = new double[context.Network.Devices.Count]; // q̂

    // for: all
    public void Decide(Slot slot, Decision decision)
    {
        for (var i = 0; i < y.Length; i++)
        {
            // for: proposed
            x[i] = options.QueueWeight * WithPlaceholder(i, slot.BacklogBits[i]);
            // for: lco fo
            x[i] = options.QueueWeight * slot.BacklogBits[i];
            // for: all
            y[i] = options.BatteryWeight * Math.Max(0, network.Devices[i].BatteryCapacityJoules - slot.BatteryJoules[i]);
            // for: proposed lco
            decision.CpuHertz[i] = BestHertz(slot, i);
            // for: myopic
            decision.CpuHertz[i] = HighestHertz(slot, i);
            // for: all
        }

        var wpt = ChooseWpt(slot);
        // for: proposed fo
        var uploads = ChooseUploads(slot, decision);
        // for: myopic
        var uploads = ChooseUploads(slot);
        // for: proposed

        // Algorithm 2: WPT and the uploads in its way cannot both have the slot, so the lower cost gets it.
        var displacedCost = uploads.Where(upload => Conflicts(upload.Ap, wpt.Ap)).Sum(upload => upload.Cost);
        wpt.Ap = wpt.Cost < displacedCost ? wpt.Ap : -1;
        // for: all
        if (wpt.Ap >= 0)
        {
            decision.TransferPower(wpt.Ap, network.AccessPoints[wpt.Ap].MaxWptWatts, radioSeconds);
        }
        // for: proposed

        // A device that loses its upload to WPT keeps the frequency that went with it.
        uploads.ForEach(upload => decision.CpuHertz[upload.Device] = upload.Hertz);
        // for: proposed fo myopic

        foreach (var upload in uploads.Where(upload => !Conflicts(upload.Ap, wpt.Ap)))
        {
            // for: myopic
            decision.CpuHertz[upload.Device] = upload.Hertz;
            // for: proposed fo myopic
            decision.Upload(upload.Device, upload.Ap, upload.Watts, upload.Watts > 0 ? radioSeconds : 0);
        }
        // for: all
    }

    // for: proposed
    // Algorithm 3: this slot sees Q + q (28), and the next slot's q follows from its moving average (29).
    private double WithPlaceholder(int i, double backlogBits)
    {
        var queueBits = backlogBits + placeholderBits[i];
        var marginBits = options.R == 0 ? 0 : options.R * Math.Pow(Math.Log(options.V), 2);
        meanQueueBits[i] = (1 - options.Alpha) * meanQueueBits[i] + options.Alpha * queueBits;
        placeholderBits[i] = Math.Max(0, meanQueueBits[i] - marginBits);
        return queueBits;
    }

    // fub = min(fmax, ∛(B/κΔt)), as in (18).
    private double HighestHertz(Slot slot, int i) => Physics.AffordableHertz(network.Devices[i], slot.BatteryJoules[i], computeSeconds);

    // for: lco myopic
    // fub = min(fmax, ∛(B/κΔt)), as in (18), and no faster than the backlog needs.
    private double HighestHertz(Slot slot, int i) =>
        Math.Min(
            Physics.AffordableHertz(network.Devices[i], slot.BatteryJoules[i], computeSeconds),
            slot.BacklogBits[i] * network.Devices[i].CyclesPerBit / computeSeconds
        );

    // for: proposed lco
    // (19): f = min(fub, √(x / 3κφy)).
    private double BestHertz(Slot slot, int i)
    {
        var (kappa, phi) = (network.Devices[i].CpuEnergyCoefficient, network.Devices[i].CyclesPerBit);
        return Math.Min(HighestHertz(slot, i), y[i] > 0 ? Math.Sqrt(x[i] / (3 * kappa * phi * y[i])) : double.PositiveInfinity);
    }

    // for: proposed fo
    // Algorithm 1: a power and a cost for every pair, then the cheapest matching of the pairs with a negative cost (24).
    private List<Upload> ChooseUploads(Slot slot, Decision decision)
    {
        var (n, m) = (network.Devices.Count, network.AccessPoints.Count);
        var pairs = new Upload[m * n];
        for (var j = 0; j < m; j++)
        {
            for (var i = 0; i < n; i++)
            {
                pairs[j * n + i] = PlanUpload(slot, i, j, decision.CpuHertz[i]);
            }
        }

        var matching = new Matching(m, n);
        matching.Solve(Array.ConvertAll(pairs, pair => pair.Cost));
        return [.. Enumerable.Range(0, m).Where(j => matching.DeviceOf[j] >= 0).Select(j => pairs[j * n + matching.DeviceOf[j]])];
    }

    private Upload PlanUpload(Slot slot, int i, int j, double hertz)
    {
        var (device, ap, gain, battery) = (network.Devices[i], network.AccessPoints[j], slot.Uplink(j)[i], slot.BatteryJoules[i]);
        var edgeJoulesPerBit = ap.JoulesPerCycle * device.CyclesPerBit; // ηφ
        var worth = x[i] - options.V * edgeJoulesPerBit;

        // (23). With a full battery y is 0 and the level infinite, which gives the upper limit.
        var level = worth * network.BandwidthHertz / (y[i] * device.Overhead * Math.Log(2));
        var mostWatts = Math.Min(device.MaxUploadWatts, battery / radioSeconds);
        var watts = worth > 0 && gain > 0 ? Math.Clamp(level - ap.NoiseWatts / gain, 0, mostWatts) : 0;
        // for: proposed
        if (watts > 0 && Physics.CpuJoules(device, hertz, computeSeconds) + watts * radioSeconds > battery) // breaks (4)
        {
            (hertz, watts) = Split(slot, i, j, edgeJoulesPerBit);
        }
        // for: proposed fo

        var cost = y[i] * watts - worth * Physics.BitsPerSecond(network, i, j, watts, gain); // (22)
        return new Upload(i, j, hertz, watts, cost);
    }

    // for: myopic
    // Each device picks its best access point, if any is in range, and each access point serves its longest queue.
    private List<Upload> ChooseUploads(Slot slot)
    {
        var (devices, aps) = (Enumerable.Range(0, network.Devices.Count), Enumerable.Range(0, network.AccessPoints.Count));
        var uploads = new List<Upload>();
        foreach (var picked in devices.Where(i => aps.Any(j => slot.Uplink(j)[i] > 0)).GroupBy(i => aps.MaxBy(j => slot.Uplink(j)[i])))
        {
            var served = picked.MaxBy(i => slot.BacklogBits[i]);
            var (hertz, watts) = Split(slot, served, picked.Key, edgeJoulesPerBit: 0);
            uploads.Add(new Upload(served, picked.Key, hertz, watts));
        }

        return uploads;
    }

    // for: proposed myopic
    // Theorem 1: spends the whole battery, so that a last bit costs the same on the CPU as over the radio.
    private (double Hertz, double Watts) Split(Slot slot, int i, int j, double edgeJoulesPerBit)
    {
        var (device, battery) = (network.Devices[i], slot.BatteryJoules[i]);
        var scale = device.Overhead * Math.Log(2) / network.BandwidthHertz;

        // (25) is a·f³ + b·f² = c. Newton's method falls to its root from above; a root beyond fub leaves f at fub.
        var a = scale * device.CpuEnergyCoefficient * computeSeconds / radioSeconds;
        var b = 3 * device.CpuEnergyCoefficient * device.CyclesPerBit;
        var c = scale * (network.AccessPoints[j].NoiseWatts / slot.Uplink(j)[i] + battery / radioSeconds) + edgeJoulesPerBit;
        var f = HighestHertz(slot, i);
        while ((a * f + b) * f * f > c * (1 + 1e-14))
        {
            f -= ((a * f + b) * f * f - c) / ((3 * a * f + 2 * b) * f);
        }

        var watts = Math.Min(device.MaxUploadWatts, (battery - Physics.CpuJoules(device, f, computeSeconds)) / radioSeconds); // (26)
        return (f, watts < 1e-15 ? 0 : watts); // less is rounding dust
    }

    // for: proposed fo myopic
    // WPT takes its own access point's slot (11b), and without SWIPT that of every other too.
    private bool Conflicts(int uploadAp, int wptAp) => wptAp >= 0 && (uploadAp == wptAp || !network.Swipt);

    // for: proposed fo
    private readonly record struct Upload(int Device, int Ap, double Hertz, double Watts, double Cost);

    // for: myopic
    private readonly record struct Upload(int Device, int Ap, double Hertz, double Watts);

    // for: all
    // (16): the access point with the lowest negative cT·Pmax = V·Pmax − Σ y·μ·hD·Pmax, or -1.
    private (int Ap, double Cost) ChooseWpt(Slot slot)
    {
        var best = (Ap: -1, Cost: 0.0);
        for (var j = 0; j < network.AccessPoints.Count; j++)
        {
            var watts = network.AccessPoints[j].MaxWptWatts;
            var cost = options.V * watts;
            for (var i = 0; i < y.Length; i++)
            {
                cost -= y[i] * network.Devices[i].Harvester.HarvestedWatts(slot.Downlink(j)[i] * watts);
            }

            best = cost < best.Cost ? (j, cost) : best;
        }

        return best;
    }
}
