namespace Wpmec.Sim.Kernel;

/// <summary>Fills in what a scheduler sees, at any instant. Looking changes no result.</summary>
internal sealed class Observer
{
    private readonly Plant plant;
    private readonly SlotReport report;
    private readonly Slot view;
    private readonly TaskLedger? ledger;

    // What the calls of this slot have been told of already.
    private readonly double[] shownArrived;
    private readonly double[] shownDropped;
    private double shownJoules;
    private bool hasShown;

    public Observer(Plant plant, SlotReport report)
    {
        (this.plant, this.report, view) = (plant, report, report.Closing);
        (shownArrived, shownDropped) = (Padded(report.DeviceCount), Padded(report.DeviceCount));
        view.Observations = plant.Steering is { } steering ? steering.Observe : null;
        view.Ledger = ledger = report.Setup.HasAnyTasks ? new TaskLedger(plant, report.Network.Timing.SlotSeconds) : null;
        Array.ConvertAll(plant.Devices.WithTasks, device => device?.View).CopyTo(view.Tasks, 0);
        plant.Accounts.Opening.CopyTo(view.Battery, 0);
        plant.Backlogs.FreeBits.CopyTo(view.Backlog, 0);
    }

    /// <summary>Between two slots no work is under way, so the columns are the whole state.</summary>
    public void ShowClosing()
    {
        plant.Backlogs.FreeBits.AsSpan().CopyTo(view.Backlog);
        plant.Accounts.Opening.AsSpan().CopyTo(view.Battery);
        report.ArrivedBits.AsSpan().CopyTo(view.Arrived);
        report.DroppedBits.AsSpan().CopyTo(view.Dropped);
        (view.Index, view.PreviousEnergyJoules) = (report.Slot + 1, report.Totals.AccessPointJoules);
        ShowSwitchesAndServers(0);
        ledger?.ShowClosing();
        plant.Steering?.Show(view.Network.Timing.SlotSeconds);
    }

    /// <summary>Once the probes have seen the whole slot, leaves of it what no call has been told of.</summary>
    public void ForgetShown()
    {
        if (hasShown)
        {
            ShowNews(report.ArrivedBits, report.Totals.AccessPointJoules);
            Array.Clear(shownArrived);
            Array.Clear(shownDropped);
            (shownJoules, hasShown, view.NowSeconds, view.Causes) = (0, false, 0, WakeCauses.None);
            view.Plan.Clear();
            ledger?.ForgetShown();
        }
    }

    /// <summary>Adds to the closing state what a new slot brings.</summary>
    public void ShowOpening()
    {
        plant.Steering?.Show(0);
        plant.Ambient?.Watts.CopyTo(view.Ambient, 0);
        (plant.Arrivals.HasSaturated ? plant.Backlogs.FreeBits : null)?.CopyTo(view.Backlog, 0);
        for (var i = 0; plant.Arrivals.Timed is { } timed && i < report.DeviceCount; i++)
        {
            if (timed.BitsSoFar[i] is > 0 and var bits)
            {
                (view.Backlog[i], view.Arrived[i], shownArrived[i], hasShown) = (
                    plant.Backlogs.FreeBits[i],
                    view.Arrived[i] + bits,
                    bits,
                    true
                );
            }
        }

        if (hasShown && ledger?.ShowOpening() == true)
        {
            for (var i = 0; i < report.DeviceCount; i++)
            {
                (view.Dropped[i], shownDropped[i]) = (view.Dropped[i] + report.DroppedBits[i], report.DroppedBits[i]);
            }

            ShowSwitchesAndServers(0);
        }
    }

    public void ShowWake(double now, WakeCauses causes)
    {
        Show(now);
        ShowNews(plant.Arrivals.Timed?.BitsSoFar ?? shownArrived, report.Totals.AccessPointJoules + plant.UnbookedJoules(now));
        ledger?.ShowWake();
        plant.Steering?.Show(now);
        plant.Channel.See(report.Setup.LaterEstimationErrors);
        (view.NowSeconds, view.Causes, hasShown) = (now, causes, true);
    }

    public void Show(double now)
    {
        for (var i = 0; i < report.DeviceCount; i++)
        {
            view.Backlog[i] = plant.Devices.BacklogBits(i, now);
        }

        for (var i = 0; i < view.Battery.Length; i += Width)
        {
            Store(view.Battery, i, Accounts.WithoutDust(plant.Accounts.Read(i, now).UsableJoules));
        }

        ShowSwitchesAndServers(now);
    }

    /// <summary>Shows what has been added to the slot's sums since the previous call.</summary>
    private void ShowNews(double[] arrivedBits, double joules)
    {
        for (var i = 0; i < arrivedBits.Length; i += Width)
        {
            Store(view.Arrived, i, Load(arrivedBits, i) - Load(shownArrived, i));
            Store(view.Dropped, i, Load(report.DroppedBits, i) - Load(shownDropped, i));
        }

        arrivedBits.CopyTo(shownArrived, 0);
        report.DroppedBits.CopyTo(shownDropped, 0);
        (view.PreviousEnergyJoules, shownJoules) = (Math.Max(0, joules - shownJoules), Math.Max(joules, shownJoules));
    }

    private void ShowSwitchesAndServers(double now)
    {
        (plant.Switches is null ? null : plant.Uplink.Parts.On)?.CopyTo(view.On, 0);
        if (plant.Routes is { CanHoldWork: true } routes)
        {
            view.CloudBacklogCycles = routes.Cloud?.Backlog(now) ?? 0;
            for (var j = 0; j < view.EdgeBacklog.Length; j++)
            {
                (view.EdgeBacklog[j], view.Backhaul[j]) = (routes.Servers[j].Backlog(now), routes.Links[j]?.Backlog(now) ?? 0);
            }
        }
    }
}
