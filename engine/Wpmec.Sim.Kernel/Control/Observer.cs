namespace Wpmec.Sim.Kernel;

/// <summary>Fills in what a scheduler sees, at any instant. Looking changes no result.</summary>
internal sealed class Observer
{
    private readonly Plant plant;
    private readonly SlotReport report;
    private readonly Slot view;

    public Observer(Plant plant, SlotReport report)
    {
        (this.plant, this.report, view) = (plant, report, report.Closing);
        Array.Copy(plant.Devices.WithTasks, view.Tasks, view.Tasks.Length);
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
        ShowServers(0);
    }

    /// <summary>Adds to the closing state what a new slot brings.</summary>
    public void ShowOpening()
    {
        plant.Ambient?.Watts.CopyTo(view.Ambient, 0);
        (plant.Arrivals.HasSaturated ? plant.Backlogs.FreeBits : null)?.CopyTo(view.Backlog, 0);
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

        ShowServers(now);
    }

    private void ShowServers(double now)
    {
        for (var j = 0; plant.HasFiniteServers && j < view.EdgeBacklog.Length; j++)
        {
            view.EdgeBacklog[j] = plant.Uplink.Servers[j].BacklogCycles(now);
        }
    }
}
