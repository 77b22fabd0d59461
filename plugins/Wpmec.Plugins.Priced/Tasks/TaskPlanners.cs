namespace Wpmec.Plugins.Priced;

/// <summary>The planners of all devices whose tasks are whole or can be dropped. They stand between the prices and the plan for plain queues.</summary>
internal sealed class TaskPlanners
{
    private readonly Network network;
    private readonly TaskPlanner[] planners;
    private readonly WholeTasks?[] wholeOf;
    private readonly Outlook outlook;
    private readonly DropPrice drop;
    private readonly double[] plainBits;
    private readonly double[] learntPrices;
    private readonly double[] spentJoules;

    public TaskPlanners(Network network, EdgePrices edge, double? dropJoules)
    {
        (this.network, outlook, drop) = (network, new Outlook(network), new DropPrice(network, dropJoules));
        (plainBits, learntPrices) = (new double[network.Devices.Count], new double[network.Devices.Count]);
        spentJoules = new double[network.Devices.Count];
        planners =
        [
            .. network
                .Devices.Index()
                .Where(device => Needs(device.Item))
                .Select(device =>
                    IsWhole(device.Item)
                        ? (TaskPlanner)new WholeTasks(network, device.Index, edge, outlook)
                        : new SplitTasks(network, device.Index, edge, outlook)
                ),
        ];
        wholeOf = new WholeTasks?[network.Devices.Count];
        foreach (var whole in planners.OfType<WholeTasks>())
        {
            wholeOf[whole.Index] = whole;
        }
    }

    public static bool Needs(Device device) =>
        !device.IsSaturated
        && (IsWhole(device) || double.IsFinite(Math.Min(device.DeadlineSeconds, Math.Min(device.BufferBits, device.BufferTasks))));

    /// <summary>The planner that bids for a device, or null if the plan for plain queues does.</summary>
    public WholeTasks? BidderOf(int device) => wholeOf[device];

    public void Observe(UsableGains gains) => outlook.Observe(gains.Uplinks);

    /// <summary>Reads the tasks, and writes the energy that each device must have at hand: what its deadlines need, or what it last spent.</summary>
    public void Read(Slot slot, double[] neededJoules)
    {
        var (tasks, cycles) = (0, 0.0);
        foreach (var planner in planners)
        {
            planner.Read(slot);
            neededJoules[planner.Index] = planner.CanLoseTasks ? Math.Max(planner.NeededJoules, spentJoules[planner.Index]) : 0;
            tasks += planner.NewTasks;
            cycles += slot.ArrivedBits[planner.Index] * network.Devices[planner.Index].CyclesPerBit;
        }

        drop.Update(tasks, cycles);
    }

    /// <summary>Raises the prices of bits for deadlines and buffers, and returns the backlogs that may be planned as plain queues.</summary>
    public ReadOnlySpan<double> Prepare(
        Slot slot,
        double[] bitPrices,
        double[] joulePrices,
        double[] alarms,
        double waitingPrice,
        UsableGains gains
    )
    {
        slot.BacklogBits.CopyTo(plainBits);
        bitPrices.CopyTo(learntPrices, 0);
        foreach (var planner in planners)
        {
            var i = planner.Index;
            (bitPrices[i], plainBits[i]) = planner.Prepare(
                slot,
                new Prices(bitPrices[i], joulePrices[i], drop.Joules * alarms[i], waitingPrice),
                gains
            );
        }

        return plainBits;
    }

    /// <summary>Enters the bids of the devices with whole tasks.</summary>
    public void Bid(Span<double> costs, ReadOnlySpan<double> uplinks)
    {
        for (var i = 0; i < costs.Length; i++)
        {
            var (accessPoint, device) = Math.DivRem(i, wholeOf.Length);
            if (wholeOf[device] is { } whole)
            {
                costs[i] = whole.Bid(new Link(accessPoint, uplinks[i])).Cost;
            }
        }
    }

    /// <summary>Completes the decision, and corrects the plan to what the devices really do.</summary>
    public void Settle(Decision decision, PricedSlot plan, Upload[] uploadOf, double[] bitPrices)
    {
        outlook.LearnRents(plan.UploadCosts, uploadOf);
        foreach (var planner in planners)
        {
            var i = planner.Index;
            var work = planner.Settle(decision, uploadOf[i]) ?? new Work(plan.Bits[i], plan.SpentJoules[i], bitPrices[i] - plan.Slack[i]);

            // The learnt price follows the last bit's upwards too, but a rare emergency must not set it.
            (plan.Bits[i], plan.SpentJoules[i], spentJoules[i]) = (work.Bits, work.Joules, work.Joules);
            plan.Slack[i] = Math.Max(learntPrices[i] - work.LastBitPrice, -learntPrices[i]);
        }
    }

    // Tasks with their own cycles or deadlines must be served out of their order, and only a placed task can be.
    private static bool IsWhole(Device device) => device.OffloadsWholeTasks || device.HasVariedTasks;
}
