using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A device's radio in an upload window: its time, its rate and its energy. What it carries is left to the kind of device.</summary>
internal abstract class Radio : Stage, ISender
{
    private readonly Uplink uplink;
    private readonly TimedEvent windowEnds;
    private UploadWindow window;
    private bool isOn;
    private bool awaitsRate;
    private double usefulSeconds;
    private double sentBits;

    protected Radio(Uplink uplink, int index)
        : base(uplink.Parts.Clock, Moment.TaskPartSent)
    {
        (this.uplink, Parts, Index, Device) = (uplink, uplink.Parts, index, uplink.Parts.Network.Devices[index]);
        windowEnds = new TimedEvent(Clock, Moment.UploadEnds, Close);
    }

    public ref readonly UploadWindow Window => ref window;

    /// <summary>Whether nothing happens within its window, so that it can be opened ahead of time and needs no event to start.</summary>
    public bool IsSteady => !IsPrompt && uplink.Air is null;

    protected DeviceParts Parts { get; }

    protected int Index { get; }

    protected Device Device { get; }

    /// <param name="booked">The window.</param>
    /// <param name="rank">Its place in the decision. Uploads that end together reach their server in that order.</param>
    /// <param name="bitsPerSecond">Its rate, unless the air sets it.</param>
    public void Open(in UploadWindow booked, int rank, double bitsPerSecond)
    {
        var end = double.MinNative(booked.StartSeconds + booked.Seconds, Parts.Network.Timing.RadioEndSeconds);
        window = booked;
        (Rank, Rate) = (rank, bitsPerSecond);
        OpenWindow(double.MinNative(booked.StartSeconds, end), booked.Seconds, end);
        Resume(Start);
        if (IsBusy || !Device.StopsWhenDone)
        {
            (isOn, usefulSeconds, sentBits, awaitsRate) = (true, 0, 0, uplink.Air is not null);
            Parts.RadioFlow.Run(Index, booked.Watts + Device.CircuitWatts, Start, Seconds);
            uplink.Air?.Join(this, Start);
        }

        if (!awaitsRate)
        {
            Clock.At(End, windowEnds, Rank);
        }
    }

    void ISender.Advance(double now) => Advance(awaitsRate ? Start : now);

    public void Tune(double interferenceWatts)
    {
        Rate = uplink.RateOf(window, interferenceWatts);
        Plan();
        if (awaitsRate)
        {
            // Only now, so that a window shorter than a tick does not end before it has a rate.
            awaitsRate = false;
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
            var (watts, now) = (Parts.RadioFlow.Watts[Index], TimeAt(Since));
            isOn = false;
            Parts.Journal.Wasted(watts * double.MaxNative(Since - usefulSeconds, 0));
            Parts.Journal.Uploaded(window, Start, now, sentBits, watts * Since);
            Parts.Accounts.Stop(Parts.RadioFlow, Index, Since, now);
            uplink.Air?.Leave(this, now);
            if (awaitsRate)
            {
                Tune(interferenceWatts: 0);
            }
        }
    }

    private void Close(double now)
    {
        CloseWindow();
        TurnOff();
        WindowClosed(now);
        uplink.Ended(Rank);
    }
}
