using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Work at a rate. Within a window of time, a stage works through one piece after another. It holds what remains of the piece, the rate,
/// and the time since which that rate holds, so its progress can be read at any instant and is booked only when something changes.
/// </summary>
/// <remarks>Inside the window, time counts from its start, because a duration is exact where a time on the clock is not.</remarks>
internal abstract class Stage
{
    private readonly TimedEvent pieceEnds;
    private double remaining;
    private double crumb;
    private bool isUntouched;

    protected Stage(EventClock clock, Moment moment) => (Clock, pieceEnds) = (clock, new TimedEvent(clock, moment, _ => FinishAt(DueAt)));

    public bool IsBusy { get; private set; }

    protected EventClock Clock { get; }

    public bool IsOpen { get; private set; }

    protected double Start { get; private set; }

    protected double Seconds { get; private set; }

    /// <summary>On the clock. A window that overruns within the tolerance still ends when it should.</summary>
    protected double End { get; private set; }

    /// <summary>How far into the window the work has been booked.</summary>
    protected double Since { get; private set; }

    protected double Rate { get; set; }

    /// <summary>Whether something waits for each piece, so that its end needs an event. If not, the stage catches up when it is touched.</summary>
    protected bool IsPrompt { get; set; }

    /// <summary>A piece that would end this little after the window ends with it.</summary>
    protected double SlackSeconds { get; init; }

    /// <summary>Orders the ends of one instant.</summary>
    protected int Rank { get; set; }

    private double DueAt
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Since + remaining / Rate;
    }

    /// <summary>What has been done of the present piece and is not booked yet.</summary>
    public double DoneBy(double now) => IsBusy ? Math.Min(remaining, Rate * (Elapsed(now) - Since)) : 0;

    /// <summary>Whether more than rounding has been done of the present piece.</summary>
    public bool HasBegun(double now) => IsBusy && (!isUntouched || (Rate > 0 && Elapsed(now) - Since >= Clock.InstantSeconds));

    /// <summary>Finishes the pieces that have ended. Each ends when it would have anyway, so this may be called at any time.</summary>
    public void CatchUp(double now)
    {
        while (IsBusy && DueAt < Elapsed(now))
        {
            FinishAt(DueAt);
        }
    }

    /// <summary>Books all the work up to now, as is needed before the rate or the piece changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(double now) => AdvanceTo(Elapsed(now));

    /// <summary>At a deadline: lets the present piece end now, if it would within the grace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FinishWithin(double now, double graceSeconds)
    {
        if (IsBusy && remaining <= Rate * (now + graceSeconds - Start - Since))
        {
            FinishAt(Elapsed(now));
        }
    }

    /// <summary>Calls <see cref="Begin"/> if there is a piece to work on.</summary>
    protected abstract void TakeNext();

    /// <summary>Some of the present piece has been done, between two times in the window.</summary>
    protected abstract void Worked(double amount, double from, double to);

    protected abstract void Finished(double now);

    /// <summary>It has held the present piece at a rate of 0.</summary>
    protected virtual void Stalled(double from, double to) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void OpenWindow(double start, double seconds, double end) =>
        (IsOpen, Start, Seconds, End, Since) = (true, start, seconds, end, 0);

    /// <summary>Makes the window end now.</summary>
    protected void Shorten(double now) => (Seconds, End) = (Elapsed(now), now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void CloseWindow()
    {
        AdvanceTo(Seconds);
        SetAside();
        IsOpen = false;
    }

    /// <param name="amount">The size of the piece.</param>
    /// <param name="rounding">A remainder this small goes with the work that left it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Begin(double amount, double rounding = 0) => (IsBusy, isUntouched, remaining, crumb) = (true, true, amount, rounding);

    /// <summary>Leaves the present piece unfinished.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void SetAside()
    {
        IsBusy = false;
        Unplan();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Unplan() => Clock.Cancel(pieceEnds);

    /// <summary>Looks for work, if the window is open and there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Resume(double now)
    {
        if (IsOpen && !IsBusy)
        {
            Since = Elapsed(now);
            TakeNext();
            Plan();
        }
    }

    /// <summary>Sets the event of the piece's end, as is needed after the rate has changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Plan()
    {
        if (IsPrompt)
        {
            Unplan();
            if (IsBusy && DueAt < Seconds + SlackSeconds)
            {
                Clock.At(TimeAt(DueAt), pieceEnds, Rank);
            }
        }
    }

    /// <summary>A time in the window, on the clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double TimeAt(double elapsed) => elapsed < Seconds ? double.MinNative(Start + elapsed, End) : End;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double Elapsed(double now) => double.MaxNative(Since, double.MinNative(now - Start, Seconds));

    private void AdvanceTo(double elapsed)
    {
        while (IsBusy && Rate * (elapsed - Since) is > 0 and var amount)
        {
            if (remaining > amount + crumb)
            {
                // An instant that rounding has left after one piece does not begin the next, which could bind a task to this stage.
                if (!(isUntouched && Since > 0 && elapsed - Since < Clock.InstantSeconds))
                {
                    (remaining, isUntouched) = (remaining - amount, false);
                    Worked(amount, Since, elapsed);
                }

                break;
            }

            FinishAt(double.MinNative(DueAt, elapsed));
        }

        if (IsBusy && Rate == 0 && elapsed > Since)
        {
            Stalled(Since, elapsed);
        }

        Since = elapsed;
    }

    private void FinishAt(double elapsed)
    {
        elapsed = double.MinNative(elapsed, Seconds);
        Worked(remaining, Since, elapsed);
        (Since, IsBusy) = (elapsed, false);
        Finished(TimeAt(elapsed));
        TakeNext();
        Plan();
    }
}
