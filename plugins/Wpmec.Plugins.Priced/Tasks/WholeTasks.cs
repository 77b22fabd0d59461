namespace Wpmec.Plugins.Priced;

/// <summary>Gives each task to the CPU, to one access point or to its deadline, whichever costs the least for all of it.</summary>
internal sealed class WholeTasks(Network network, int index, EdgePrices edge, Outlook outlook) : TaskPlanner(network, index, edge, outlook)
{
    // An upload carries this little more than its tasks, so that rounding leaves no crumb of the last.
    private const double Rounding = 1 + 1e-9;

    // A task that does not fit may be followed by a smaller one that does, but the search ends after this many.
    private const int MostMisfits = 8;

    private readonly List<PlannedTask> byWorth = [];
    private readonly List<PlannedTask> sent = [];
    private double[] cyclesGone = [];

    /// <summary>Takes the tasks by their worth for as long as each gains. The last may be only begun, and is then bound to this access point.</summary>
    public Bid Bid(Link link)
    {
        sent.Clear();
        var band = new Band(Network, Device, link, BatteryJoules);
        var (whole, best, begun) = (default(Bid), default(Bid), default(PlannedTask));
        var (worth, rate, wholeCount, misfits) = (0.0, 0.0, 0, 0);
        Array.Clear(cyclesGone, 0, Tasks.Length);
        foreach (var task in byWorth)
        {
            if (!(link.Gain > 0) || (task.Seen.IsBegun && task.Seen.AccessPoint != link.AccessPoint))
            {
                continue;
            }

            var saving = Worth(task, cyclesGone[task.Stretch]);
            var (edgeCost, radioSeconds) = (
                Edge.CyclePrice(link.AccessPoint) * task.Cycles,
                Later.RadioSeconds(task, link.AccessPoint, task.Seen.SizeBits)
            );
            if (saving <= edgeCost || radioSeconds <= 0)
            {
                continue;
            }

            var part = Begin(task, link, band, whole.Bits, rate, radioSeconds);
            if (part.Bits > 0 && part.Cost - worth - saving < best.Cost)
            {
                (best, begun, wholeCount) = (part with { Cost = part.Cost - worth - saving }, task, sent.Count);
            }

            var bits = whole.Bits + task.Bits;
            var faster = Math.Max(rate, bits / Math.Min(radioSeconds, Network.Timing.RadioSeconds));
            var all = Send(band, bits, faster);
            if (all.Cost - worth - saving + edgeCost is var cost && cost < whole.Cost)
            {
                (whole, worth, rate) = (all with { Cost = cost }, worth + saving - edgeCost, faster);
                cyclesGone[task.Stretch] += task.IsOnCpu ? task.Cycles : 0;
                sent.Add(task);
                (best, begun, wholeCount) = cost < best.Cost ? (whole, null, sent.Count) : (best, begun, wholeCount);
            }
            else if (++misfits == MostMisfits)
            {
                break;
            }
        }

        sent.RemoveRange(wholeCount, sent.Count - wholeCount);
        if (begun is not null)
        {
            sent.Add(begun);
        }

        return best;
    }

    public override Work? Settle(Decision decision, Upload upload)
    {
        sent.Clear();
        var leavesBits = false;
        if (upload.Bid.Bits > 0)
        {
            leavesBits = Bid(upload.Link).Bits * Rounding < sent.Sum(task => task.Bits);
            foreach (var task in sent)
            {
                Place(decision, task, upload.Link.AccessPoint);
                task.Bits = 0;
            }

            Admit();
        }

        var cycles = 0.0;
        foreach (var task in Tasks)
        {
            if (task.IsOnCpu)
            {
                Place(decision, task, accessPoint: null);
                cycles += task.Cycles;
            }
        }

        // The others go to the back, where neither window reaches them. One that is given up may still get an upload, unless it takes room.
        foreach (var task in Tasks)
        {
            if (task.IsOnCpu || task.Bits == 0)
            {
                continue;
            }

            leavesBits |= !task.WouldBeDropped;
            if (task.WouldBeDropped && (task.Seen.IsBegunLocally || HasBuffer))
            {
                decision.DropTask(task.Seen.Id);
            }
            else
            {
                Place(decision, task, task.Seen.IsBegun && !task.Seen.IsBegunLocally ? task.Seen.AccessPoint : null);
            }
        }

        return Compute(decision, upload, cycles, Cpu.NeededHertz, leavesBits);
    }

    protected override (double PerBit, double Bits) Plan(double backlogBits, UsableGains gains)
    {
        foreach (var task in Tasks)
        {
            var accessPoint = task.Seen is { IsBegun: true, AccessPoint: { } bound } ? bound : Outlook.Favourite(Index);
            SetElsewhere(
                task,
                task.Seen.IsBegunLocally
                    ? double.PositiveInfinity
                    : Later.Cost(task, accessPoint, task.Bits, Later.RadioSeconds(task, accessPoint, task.Seen.SizeBits))
            );
        }

        Admit();
        byWorth.Clear();
        foreach (var task in Tasks)
        {
            if (!task.Seen.IsBegunLocally && task.Bits > 0)
            {
                // Where only rounding tells two tasks apart, the more urgent stays ahead.
                task.WorthPerBit = Worth(task) / task.Bits;
                var place = byWorth.Count;
                while (place > 0 && byWorth[place - 1].WorthPerBit * (1 + 1e-6) < task.WorthPerBit)
                {
                    place--;
                }

                byWorth.Insert(place, task);
            }
        }

        cyclesGone = cyclesGone.Length < Tasks.Length ? new double[2 * Tasks.Length] : cyclesGone;
        return (Prices.PerBit, 0);
    }

    private double Worth(PlannedTask task, double cyclesGoneBefore = 0) =>
        Math.Min(task.IsOnCpu ? Cpu.Saving(task, cyclesGoneBefore) : task.CostElsewhere, DropCost(task));

    private void Admit()
    {
        foreach (var task in Tasks)
        {
            task.IsOnCpu = task.Seen.IsBegunLocally || !task.Seen.IsBegun;
        }

        Cpu.Admit(Tasks);
    }

    /// <summary>The best upload that carries some bits and then begins a task. Its cost holds all of that task, with the rest sent later.</summary>
    private Bid Begin(PlannedTask task, Link link, Band band, double bitsBefore, double leastRate, double radioSeconds)
    {
        var (best, seconds, accessPoint) = (new Bid(double.PositiveInfinity, 0, 0, 0), Network.Timing.RadioSeconds, link.AccessPoint);
        if (!Later.HasSlots(1, radioSeconds))
        {
            return best;
        }

        var (edgePrice, bitsPerNeper) = (Edge.CyclePrice(accessPoint) * task.Seen.CyclesPerBit, band.RatePerNeper * seconds);
        var lead = Ln(Outlook.FloorWatts(Index, accessPoint) * link.Share / band.FloorWatts);
        var plainBits =
            bitsPerNeper * Ln(Math.Max(1, (Prices.PerBit - edgePrice) * band.RatePerNeper / (Prices.PerJoule * band.FloorWatts)));
        var mostBits = bitsPerNeper * Ln(1 + band.MostWatts / band.FloorWatts) * (1 - 1e-6);
        for (var slots = Later.FewestSlots(task.Bits); Later.HasSlots(slots, radioSeconds); slots = LaterUploads.MoreSlots(slots))
        {
            // A last bit costs the same now as later, and no less than in a plain queue.
            var laterBitsPerNeper = Later.RatePerNeper * Later.SecondsIn(slots, radioSeconds);
            var even = bitsPerNeper * (bitsBefore + task.Bits + lead * laterBitsPerNeper) / (bitsPerNeper + laterBitsPerNeper);
            var bits = Math.Min(Math.Max(even, plainBits), mostBits);
            var rest = bitsBefore + task.Bits - bits;
            if (rest <= 0 || bits <= bitsBefore)
            {
                break;
            }

            var now = Send(band, bits, Math.Max(leastRate, bits / seconds));
            var later = Math.Max(Later.Cost(task, accessPoint, rest, radioSeconds, slots), Prices.PerBit * rest);
            var cost = now.Cost + edgePrice * (bits - bitsBefore) + later;
            if (cost >= best.Cost && double.IsFinite(best.Cost))
            {
                break;
            }

            best = now with { Cost = cost };
        }

        return best;
    }

    /// <summary>Bits at no less than a rate. The cost is that of the device's energy, or infinity if its power or battery falls short.</summary>
    private Bid Send(Band band, double bits, double leastRate)
    {
        var rate = Math.Max(leastRate, band.ThriftyRate);
        var (watts, seconds) = (
            band.FloorWatts * (Grown(rate * Rounding / band.RatePerNeper) - 1),
            Math.Min(bits / rate, Network.Timing.RadioSeconds)
        );
        var joules = (watts + Device.CircuitWatts) * seconds;
        var isPossible = watts <= Device.MaxUploadWatts && joules <= BatteryJoules;
        return new Bid(isPossible ? Prices.PerJoule * joules : double.PositiveInfinity, watts, seconds, bits);
    }

    private void Place(Decision decision, PlannedTask task, int? accessPoint)
    {
        var seen = task.Seen;
        var server =
            accessPoint is not { } receiver ? null
            : seen.IsBegun ? seen.Server
            : Edge.ServerOf(receiver);
        if (Tasks.Length > 1 || seen.Place == TaskPlace.Device || (seen.AccessPoint, seen.Server) != (accessPoint, server))
        {
            decision.Place(seen.Id, accessPoint, server);
        }
    }
}
