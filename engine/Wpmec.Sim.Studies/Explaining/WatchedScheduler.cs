namespace Wpmec.Sim.Studies;

/// <summary>Shows each answer of a scheduler before the kernel checks it. A probe hears only of those that pass.</summary>
internal sealed class WatchedScheduler(IScheduler scheduler, Action<Slot>? asked, Action<Slot, Decision> answered) : IScheduler
{
    /// <summary>The same run with a watched scheduler. The original is the one to dispose.</summary>
    public static RunSetup In(RunSetup setup, Action<Slot>? asked, Action<Slot, Decision> answered) =>
        setup with
        {
            Scheduler = new(setup.Scheduler.Name, new WatchedScheduler(setup.Scheduler.Model, asked, answered)),
        };

    public void Decide(Slot slot, Decision decision)
    {
        asked?.Invoke(slot);
        scheduler.Decide(slot, decision);
        answered(slot, decision);
    }
}
