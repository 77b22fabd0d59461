using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A device's radio in an upload window: its time, its rate and its energy. What it carries is left to the kind of device.</summary>
internal abstract class Radio : Stage, ISender
{
    private readonly Uplink uplink;
    private readonly TimedEvent windowEnds;
    private readonly bool hindersOthers;
    private readonly double[] on;
    private Window window;
    private Packet packet;
    private Radio? endsNext;
    private bool awaitsRate;
    private double onSince;
    private double usefulSeconds;
    private double sentBits;

    protected Radio(Uplink uplink, int index)
        : base(uplink.Parts.Clock, Moment.TaskPartSent)
    {
        (this.uplink, Parts, Index, Device) = (uplink, uplink.Parts, index, uplink.Parts.Network.Devices[index]);
        on = Parts.On;
        hindersOthers = !(Device.HarvestsWhileSending && Device.ComputesWhileSending);
        windowEnds = new TimedEvent(Clock, Moment.UploadEnds, CloseAll);
    }

    public ref readonly Window Window => ref window;

    /// <summary>Whether it is sending, with or without bits.</summary>
    public bool IsOn { get; private set; }

    public double Watts => window.IsBackscatter ? window.Split * uplink.Charging.IncidentWatts(Index) : window.Level;

    /// <summary>Whether it does nothing of its own accord within its window, so that it may be opened ahead of time.</summary>
    public bool IsSteady => !IsPrompt && uplink.Air is null;

    protected DeviceParts Parts { get; }

    protected int Index { get; }

    protected Device Device { get; }

    /// <summary>The number of the present window, from 1.</summary>
    protected long WindowNumber { get; private set; }

    protected bool HasPower
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => on[Index] != 0;
    }

    private bool HasFixedRate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !double.IsNaN(window.FixedBitsPerSecond);
    }

    private double DrawnWatts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => window.IsBackscatter ? Device.BackscatterWatts : window.Level + Device.CircuitWatts;
    }

    private double Instant => Math.Min(Clock.InstantSeconds, Seconds / 2);

    /// <param name="booked">The window.</param>
    /// <param name="before">A steady radio that has just been opened. If both end together, its event serves this one too.</param>
    public void Open(in Window booked, Radio? before = null)
    {
        // The window before may overlap this one within the tolerance.
        Cut(booked.Start);
        window = booked;
        (Rank, WindowNumber, packet) = (booked.Rank, WindowNumber + 1, default);
        Rate = HasFixedRate ? booked.FixedBitsPerSecond : booked.BitsPerSecond;
        OpenWindow(booked.Start, booked.Seconds, booked.End);
        Resume(Start);
        TurnOnIfNeeded();
        if (before?.End == End)
        {
            before.endsNext = this;
        }
        else if (!awaitsRate)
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

    /// <summary>Books what it has sent, so that the free bits or the device's power may be changed. <see cref="Retake"/> must follow.</summary>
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
        if (!HasPower)
        {
            TurnOff();
        }
        else if (IsOpen)
        {
            TurnOnIfNeeded();
        }
    }

    /// <summary>What has been sent of a packet that may yet be lost.</summary>
    public double BitsAtRisk(double now) => IsOpen && HasFixedRate ? packet.Bits + DoneBy(now) : 0;

    void ISender.Advance(double now) => Advance(awaitsRate ? Start + Since : now);

    public bool Tune(double interferenceWatts, double gainShare = 1)
    {
        SetRate(uplink.CapacityOf(window, Watts * gainShare, interferenceWatts));
        Plan();
        awaitsRate = false;
        if (IsOpen && !windowEnds.IsPending)
        {
            // Only now, so that a window shorter than a tick does not end before it has a rate.
            Clock.At(End, windowEnds, Rank);
        }

        return packet.IsDecodable;
    }

    /// <summary>Hands on what the window has left unfinished.</summary>
    protected abstract void WindowClosed(double now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void NoteSent(double bits, double seconds)
    {
        (sentBits, usefulSeconds) = (sentBits + bits, usefulSeconds + seconds);
        packet.Add(bits, seconds);
        Parts.Journal.Sent(Index, bits);
        (window.IsBackscatter ? Parts.Journal : null)?.Reflected(bits);
    }

    protected void BeginPacket()
    {
        (packet.IsLost ? uplink.Air : null)?.GainsChanged(TimeAt(Since));
        packet.Begin(Since);
    }

    /// <summary>Returns the bits that have been lost with it. A crumb that rounding has left is no packet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double EndPacket(double now) => HasFixedRate && packet.Bits > 1e-9 ? JudgePacket(now) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void HandOver(Job job, double now) => uplink.Routes.Receive(job, now);

    /// <summary>Stops paying and disturbing the others. The window stays booked.</summary>
    protected void TurnOff()
    {
        if (IsOn)
        {
            var (seconds, now) = (Since - onSince, TimeAt(Since));
            var joules = Parts.Accounts.Stop(Parts.RadioFlow, Index, seconds, now);
            Parts.Journal.Wasted(DrawnWatts * double.MaxNative(seconds - usefulSeconds, 0));
            Parts.Journal.Uploaded(window.AccessPoint, Index, Start + onSince, now, sentBits, joules, window.Share);
            uplink.Air?.Leave(this, now);
            if (awaitsRate)
            {
                Tune(interferenceWatts: 0);
            }

            Switch(isOn: false, now);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TurnOnIfNeeded()
    {
        if (!IsOn && HasPower && (IsBusy || !Device.StopsWhenDone))
        {
            (onSince, usefulSeconds, sentBits, awaitsRate) = (Since, 0, 0, uplink.Air is not null);
            Parts.RadioFlow.Run(Index, DrawnWatts, Start + Since, Seconds - Since);
            if (awaitsRate)
            {
                Rate = 0;
                Plan();
                uplink.Air!.Join(this, Start + Since);
            }

            Switch(isOn: true, Start + Since);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Switch(bool isOn, double now)
    {
        IsOn = isOn;
        if (HasFixedRate)
        {
            packet.Judge(Since, Instant, fallsBelow: isOn && !awaitsRate && IsTooFast(window.BitsPerSecond));
        }

        if (hindersOthers || window.IsBackscatter)
        {
            Parts.Receivers.Sending(Index, isOn, window.Split, now);
            uplink.Cpus[Index]?.Reconsider(now);
        }
    }

    private bool IsTooFast(double capacity) => window.FixedBitsPerSecond > capacity * (1 + Referee.Tolerance);

    private void SetRate(double capacity)
    {
        Rate = HasFixedRate ? window.FixedBitsPerSecond : capacity;
        if (HasFixedRate)
        {
            packet.Judge(Since, Instant, IsTooFast(capacity));
        }
    }

    private double JudgePacket(double now)
    {
        // A packet that is over within an instant has only the present capacity to go by.
        packet.Judge(Since, packet.Seconds > 2 * Instant ? Instant : -1);
        Parts.Journal.PacketEnded(window.AccessPoint, Index, TimeAt(packet.Start), now, packet.Bits, packet.IsLost);
        var lostBits = packet.IsLost ? packet.Bits : 0;
        if (packet.IsLost)
        {
            sentBits = Math.Max(0, sentBits - lostBits);
            Parts.Journal.Wasted(DrawnWatts * packet.Seconds);
        }

        BeginPacket();
        return lostBits;
    }

    private void CloseAll(double now)
    {
        for (Radio? radio = this, next; radio is not null; radio = next)
        {
            (next, radio.endsNext) = (radio.endsNext, null);
            radio.Close(now);
        }
    }

    private void Close(double now)
    {
        CloseWindow();
        WindowClosed(now);
        TurnOff();
    }
}
