namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The decision of one call.</summary>
internal sealed record Orders(Window[] Windows, int[] Drops, WakeCauses WakeOn = WakeCauses.None, double? WakeAt = null)
{
    /// <summary>Whether these orders change nothing, so that the kernel's scheduler returns the plan that it is shown.</summary>
    public bool ReturnsPlan { get; init; }

    public TaskOrders Tasks { get; init; } = TaskOrders.None;

    /// <summary>The windows of a decision that takes effect at that time.</summary>
    public static IEnumerable<Window> WindowsOf(Decision decision, double effect, double slotSeconds) =>
        [
            .. from entry in decision.CpuHertz.ToArray().Index()
            where entry.Item > 0
            select new Window(WindowKind.Compute, entry.Index, -1, entry.Item, slotSeconds - effect) { Start = effect },
            .. decision.ComputeWindows.Select(w => new Window(WindowKind.Compute, w.Device, -1, w.Hertz, w.Seconds)
            {
                Start = w.StartSeconds,
            }),
            .. decision.WptWindows.Select(w => new Window(WindowKind.Wpt, -1, w.AccessPoint, w.Watts, w.Seconds)
            {
                Start = w.StartSeconds,
            }),
            .. decision.UploadWindows.Select(w => new Window(WindowKind.Upload, w.Device, w.AccessPoint, w.Watts, w.Seconds)
            {
                Rate = w.BitsPerSecond,
                Start = w.StartSeconds,
            }),
            .. decision.DownloadWindows.Select(w => new Window(WindowKind.Download, w.Device, w.AccessPoint, w.Watts, w.Seconds)
            {
                Start = w.StartSeconds,
            }),
        ];

    public void WriteTo(Slot slot, Decision decision)
    {
        if (ReturnsPlan)
        {
            decision.CopyFrom(slot.Plan);
            Tasks.WriteTo(decision);
            return;
        }

        Array.ForEach(Windows, window => WithRateOfPlan(window, slot.Plan).WriteTo(decision));
        Array.ForEach(Drops, decision.Drop);
        Tasks.WriteTo(decision);
        (decision.WakeOn, decision.WakeAtSeconds) = (WakeOn, WakeAt);
    }

    /// <summary>The kernel rounds a margin's rate in its own way, and a window goes on only with exactly that rate.</summary>
    private static Window WithRateOfPlan(Window window, Decision plan) =>
        window with
        {
            Rate = plan
                .UploadWindows.Select(upload => upload.BitsPerSecond)
                .FirstOrDefault(rate => rate / window.Rate is > 1 - 1e-9 and < 1 + 1e-9, window.Rate),
        };

    public override string ToString() =>
        $"wake on {WakeOn} and at {WakeAt}, drops [{string.Join(", ", Drops)}], returns the plan: {ReturnsPlan}, {Tasks}"
        + string.Concat(Windows.Select(window => $"\n      {window}"));
}

/// <summary>A call of the scheduler, with a copy of the state at that instant.</summary>
internal sealed record Call(State State, double Now, WakeCauses Causes, Orders Previous)
{
    /// <summary>When its decision takes effect.</summary>
    public required double Effect { get; init; }

    /// <summary>The running plan's windows that have not ended.</summary>
    public required Window[] Running { get; init; }

    /// <summary>The slot's windows that open before the decision takes effect.</summary>
    public required Window[] Begun { get; init; }

    /// <summary>What will then be left of the running plan.</summary>
    public Window[] Rest =>
        [.. Running.Where(window => window.To > Effect + SlotRun.Instant).Select(window => window.Between(Effect, window.To))];

    /// <summary>The time at which the running plan still asks to be woken.</summary>
    public double? WakeAt => Previous.WakeAt > Now + SlotRun.Instant ? Previous.WakeAt : null;
}
