namespace Wpmec.Plugins.Priced;

/// <summary>
/// Plans tasks that can be split as a plain queue, at a price that their deadlines may raise. They are served by age, so none is placed.
/// Once the upload is known, the CPU runs as fast as the rest needs, and a task that would cost more than its drop is dropped.
/// </summary>
internal sealed class SplitTasks(Network network, int index, EdgePrices edge, Outlook outlook) : TaskPlanner(network, index, edge, outlook)
{
    private double urgentPrice;
    private bool isUrgent;

    public override Work? Settle(Decision decision, Upload upload)
    {
        if (!isUrgent)
        {
            return null;
        }

        var unsent = upload.Bid.Bits;
        foreach (var task in Tasks)
        {
            var part = Math.Min(unsent, task.Bits);
            if (part > 0 && IsInTime(task, upload.Link.AccessPoint, part, upload.Bid.Seconds))
            {
                (task.Bits, unsent) = (part < task.Bits * (1 - 1e-12) ? task.Bits - part : 0, unsent - part);
            }

            task.IsOnCpu = true;
            SetElsewhere(task, task.Bits > 0 ? LaterCost(task, task.Bits) : 0);
        }

        Cpu.Admit(Tasks);
        var (ownHertz, cycles) = (Cpu.NeededHertz, 0.0);
        foreach (var task in Tasks)
        {
            if (task is { IsOnCpu: false, WouldBeDropped: true })
            {
                decision.DropTask(task.Seen.Id);
            }
            else
            {
                (task.IsOnCpu, cycles) = (task.Bits > 0, cycles + task.Cycles);
            }
        }

        // With the tasks that count on later uploads, the CPU helps as far as their price pays for.
        Cpu.LayOut(Tasks);
        var hertz = Math.Max(ownHertz, Math.Min(Cpu.NeededHertz, Cpu.HertzAt(urgentPrice)));
        return Compute(decision, upload, cycles, hertz, leavesBits: false);
    }

    protected override (double PerBit, double Bits) Plan(double backlogBits, UsableGains gains)
    {
        var (bits, urgentBits) = (0.0, 0.0);
        (urgentPrice, isUrgent) = (Prices.PerBit, false);
        foreach (var task in Tasks)
        {
            bits += task.Bits;
            var cycles = bits * Device.CyclesPerBit;
            isUrgent |= task.SecondsLeft < 2 * Network.Timing.SlotSeconds;
            if (cycles > Cpu.UsualHertz * task.CpuSeconds)
            {
                // A CPU's last bit costs three times its mean one, so a task is worth finishing up to that price.
                var cpuPrice = Cpu.CanRun(cycles, task.CpuSeconds) ? Cpu.PriceAt(cycles / task.CpuSeconds) : double.PositiveInfinity;
                var price = Math.Min(cpuPrice, Math.Min(LaterCost(task, bits) / bits, 3 * Prices.PerDrop / task.Bits));
                (urgentPrice, urgentBits) = price > urgentPrice ? (price, bits) : (urgentPrice, urgentBits);
                isUrgent = true;
            }
        }

        var timing = Network.Timing;
        for (var accessPoint = 0; Tasks.Length > 0 && accessPoint < Network.AccessPoints.Count; accessPoint++)
        {
            if (
                !IsInTime(
                    Tasks[^1],
                    accessPoint,
                    Math.Min(Tasks[^1].Bits, Network.BandwidthHertz * timing.RadioSeconds),
                    timing.RadioSeconds
                )
            )
            {
                gains.RuleOut(Index, accessPoint);
            }
        }

        // The bits behind the urgent ones are worth only the plain price, so only that share of them is offered at the higher one.
        return (
            urgentPrice,
            urgentBits > 0 ? urgentBits + Math.Max(0, backlogBits - urgentBits) * Prices.PerBit / urgentPrice : backlogBits
        );
    }

    private bool IsInTime(PlannedTask task, int accessPoint, double bits, double windowSeconds) =>
        Later.RadioSeconds(task, accessPoint, bits) * (1 + 1e-9) >= windowSeconds;

    /// <summary>The cost of leaving bits to later uploads: all of them, or those that the CPU leaves if it takes up to half.</summary>
    private double LaterCost(PlannedTask task, double bits)
    {
        var accessPoint = Outlook.Favourite(Index);
        double Sending(double part) => Later.Cost(task, accessPoint, part, Later.RadioSeconds(task, accessPoint, part));
        var kept = Math.Min(bits / 2, Physics.LocalBits(Device, Device.MaxCpuHertz, task.CpuSeconds));
        return kept > 0
            ? Math.Min(Sending(bits), Sending(bits - kept) + Cpu.Cost(kept * Device.CyclesPerBit, task.CpuSeconds))
            : Sending(bits);
    }
}
