namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Opens and closes one slot's windows.</summary>
internal sealed class Timetable(World world, State state, Work work)
{
    private readonly HashSet<Window> open = [];
    private readonly List<Window> past = [];

    /// <summary>The earlier parts of windows that have gone on under a new plan.</summary>
    private readonly List<Window> continued = [];

    /// <summary>The windows that have not ended, in their decision's order.</summary>
    public List<Window> Running { get; private set; } = [];

    public List<Window> Open(WindowKind kind) => Running.FindAll(window => window.Kind == kind && open.Contains(window));

    public Window[] BegunBefore(double time) =>
        [.. past.Concat(continued).Concat(Running).Where(window => window.From < Math.Min(window.To, time) - SlotRun.Instant)];

    public void OpenDue()
    {
        foreach (var window in Running.Where(window => work.Reached(window.From) && !open.Contains(window)).OrderBy(window => window.Kind))
        {
            state.Note(InsideSituation.Again(window.Kind), past.Exists(window.HasLinkOf));
            state.Note(
                InsideSituation.UploadFirst,
                window.Kind == WindowKind.Wpt && past.Exists(old => old.Kind == WindowKind.Upload && old.AccessPoint == window.AccessPoint)
            );
            open.Add(window);
            if (window.Kind == WindowKind.Compute)
            {
                work.Reserve(window, state.Waiting(window.Device));
            }
        }
    }

    public void CloseDue()
    {
        // A task's last bit comes before the end of another's window.
        Open(WindowKind.Upload).FindAll(upload => !work.Reached(upload.To)).ForEach(upload => work.HandOver(upload, windowEnds: false));
        Running.FindAll(window => open.Contains(window) && work.Reached(window.To)).ForEach(Close);
    }

    public void Replace(Window[] windows)
    {
        foreach (var old in Running.FindAll(open.Contains))
        {
            var hasBits = state.Jobs.Exists(job =>
                job.Device == old.Device && (old.Kind == WindowKind.Compute ? job.ReservedBits : job.SentBits) > 0
            );
            if (Array.Find(windows, next => old.GoesOnAs(next, work.Now)) is { } rest)
            {
                state.Note(InsideSituation.GoesOn(old.Kind), hasBits || old.Kind is WindowKind.Wpt or WindowKind.Download);
                open.Remove(old);
                open.Add(rest);
                continued.Add(old.Between(0, work.Now));
            }
            else
            {
                state.Note(InsideSituation.Cut(old.Kind), hasBits || old.Kind is WindowKind.Wpt or WindowKind.Download);
                state.Note(InsideSituation.CutWithoutTasks, hasBits && old.Kind == WindowKind.Compute && !world.HasTasks(old.Device));
                state.Note(
                    InsideSituation.TakenOver,
                    old.AccessPoint >= 0
                        && world.Network.Timing.SwitchSeconds > 0
                        && windows.Any(next => next.HasLinkOf(old) && next.Covers(work.Now))
                );
                Close(old);
            }
        }

        Running = [.. windows];
    }

    private void Close(Window window)
    {
        Running.Remove(window);
        open.Remove(window);
        past.Add(window.Between(0, work.Now));
        if (window.Kind == WindowKind.Compute)
        {
            work.Release(window.Device);
        }
        else if (window.Kind == WindowKind.Upload)
        {
            work.HandOver(window, windowEnds: true);
        }
    }
}
