namespace Wpmec.Sim;

/// <summary>Where an open task is. A task in several parts counts as where its last part is.</summary>
public enum TaskPlace
{
    /// <summary>It has bits at its device, and has not been placed.</summary>
    Device = 0,

    /// <summary>It is placed with its device's CPU.</summary>
    Cpu = 1,

    /// <summary>It is placed with an access point, and has bits still to send.</summary>
    Radio = 2,

    /// <summary>It is at the server of an access point.</summary>
    Edge = 3,

    /// <summary>Its result waits for the download.</summary>
    Download = 4,

    /// <summary>It or its result is on the way between an access point and a server.</summary>
    Backhaul = 5,

    /// <summary>It is in the cloud.</summary>
    Cloud = 6,
}

/// <summary>A task that is neither completed nor dropped.</summary>
public readonly struct WaitingTask
{
    /// <summary>The bits at its device, which are neither computed nor sent.</summary>
    public double Bits { get; internal init; }

    /// <summary>The time since it arrived; 0 in its first slot.</summary>
    public double AgeSeconds { get; internal init; }

    /// <summary>Whether the device's CPU has computed some of it.</summary>
    public bool IsBegunLocally { get; internal init; }

    /// <summary>The access point with which it is placed, or else that to which some of it was last sent, or null.</summary>
    public int? AccessPoint { get; internal init; }

    /// <summary>Its number, by which a decision names it. A run counts its tasks from 0, in the order of their arrival.</summary>
    public long Id { get; internal init; }

    /// <summary>The device at which it arrived.</summary>
    public int Device { get; internal init; }

    /// <summary>Its whole size.</summary>
    public double SizeBits { get; internal init; }

    /// <summary>The cycles that it still needs, wherever its parts are.</summary>
    public double Cycles { get; internal init; }

    /// <summary>The cycles that one of its bits needs.</summary>
    public double CyclesPerBit { get; internal init; }

    /// <summary>The age at which it is dropped; infinity when unlimited.</summary>
    public double DeadlineSeconds { get; internal init; }

    /// <summary>Where it is.</summary>
    public TaskPlace Place { get; internal init; }

    /// <summary>The server that goes with <see cref="AccessPoint"/>: the index of an access point, or <see cref="Cloud.Server"/>.</summary>
    public int? Server { get; internal init; }

    /// <summary>Whether some of it has been computed or sent, so that it can no longer be placed elsewhere.</summary>
    public bool IsBegun { get; internal init; }
}
