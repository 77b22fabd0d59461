using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A device's radio in an upload window: its time, its rate and its energy. What it carries is left to the kind of device.</summary>
internal abstract class Radio : Stage, ISender
{
    private readonly Uplink uplink;
    private readonly TimedEvent windowEnds;
    private Window window;
    private bool isOn;
    private bool awaitsRate;
    private double onSince;
    private double usefulSeconds;
    private double sentBits;

    protected Radio(Uplink uplink, int index)
        : base(uplink.Parts.Clock, Moment.TaskPartSent)
    {
        (this.uplink, Parts, Index, Device) = (uplink, uplink.Parts, index, uplink.Parts.Network.Devices[index]);
        windowEnds = new TimedEvent(Clock, Moment.UploadEnds, Close);
    }

    public ref readonly Window Window => ref window;

    /// <summary>Whether it does nothing of its own accord within its window, so that it may be opened ahead of time.</summary>
    public bool IsSteady => !IsPrompt && uplink.Air is null;

    protected DeviceParts Parts { get; }

    protected int Index { get; }

    protected Device Device { get; }

    public void Open(in Window booked)
    {
        // The window before may overlap this one within the tolerance.
        Cut(booked.Start);
        window = booked;
        (Rank, Rate) = (booked.Rank, booked.BitsPerSecond);
        OpenWindow(booked.Start, booked.Seconds, booked.End);
        Resume(Start);
        if (IsBusy || !Device.StopsWhenDone)
        {
            TurnOn();
        }

        if (!awaitsRate)
        {
            Clock.At(End, windowEnds, Rank);
        }
    }

    /// <summary>Ends the window now, if it is open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cut(double now)
    {
        if (IsOpen)
        {
            Shorten(now);
            Close(now);
            Clock.Cancel(windowEnds);
        }
    }

    /// <summary>The window goes on under a new decision, at another place in it.</summary>
    public void Rerank(int rank)
    {
        window.Rank = Rank = rank;
        Plan();
        if (windowEnds.IsPending)
        {
            Clock.Cancel(windowEnds);
            Clock.At(End, windowEnds, Rank);
        }
    }

    /// <summary>Books what it has sent, so that the free bits may be changed. <see cref="Retake"/> must follow.</summary>
    public Radio Pause(double now)
    {
        ((ISender)this).Advance(now);
        SetAside();
        return this;
    }

    /// <summary>Looks for bits again.</summary>
    public virtual void Retake(double now)
    {
        Resume(now);
        if (IsBusy && !isOn)
        {
            TurnOn();
        }
    }

    void ISender.Advance(double now) => Advance(awaitsRate ? Start + Since : now);

    public void Tune(double interferenceWatts)
    {
        Rate = uplink.RateOf(window, interferenceWatts);
        Plan();
        awaitsRate = false;
        if (IsOpen && !windowEnds.IsPending)
        {
            // Only now, so that a window shorter than a tick does not end before it has a rate.
            Clock.At(End, windowEnds, Rank);
        }
    }

    /// <summary>Hands on what the window has left unfinished.</summary>
    protected abstract void WindowClosed(double now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void NoteSent(double bits, double seconds)
    {
        (sentBits, usefulSeconds) = (sentBits + bits, usefulSeconds + seconds);
        Parts.Journal.Sent(Index, bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void HandOver(Job job, double now) => uplink.Servers[job.AccessPoint].Receive(job, now);

    /// <summary>Stops paying and disturbing the others. The window stays booked.</summary>
    protected void TurnOff()
    {
        if (isOn)
        {
            var (seconds, now) = (Since - onSince, TimeAt(Since));
            var (watts, joules) = (Parts.RadioFlow.Watts[Index], Parts.Accounts.Stop(Parts.RadioFlow, Index, seconds, now));
            isOn = false;
            Parts.Journal.Wasted(watts * double.MaxNative(seconds - usefulSeconds, 0));
            Parts.Journal.Uploaded(window.AccessPoint, Index, Start + onSince, now, sentBits, joules, window.Share);
            uplink.Air?.Leave(this, now);
            if (awaitsRate)
            {
                Tune(interferenceWatts: 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TurnOn()
    {
        (isOn, onSince, usefulSeconds, sentBits, awaitsRate) = (true, Since, 0, 0, uplink.Air is not null);
        Parts.RadioFlow.Run(Index, window.Level + Device.CircuitWatts, Start + Since, Seconds - Since);
        if (awaitsRate)
        {
            Rate = 0;
            Plan();
            uplink.Air!.Join(this, Start + Since);
        }
    }

    private void Close(double now)
    {
        CloseWindow();
        TurnOff();
        WindowClosed(now);
    }
}
