namespace Wpmec.Sim;

/// <summary>A task that has been completed or dropped.</summary>
public readonly struct EndedTask
{
    /// <summary>Its number. A run counts its tasks from 0, in the order of their arrival.</summary>
    public long Id { get; internal init; }

    /// <summary>The device at which it arrived.</summary>
    public int Device { get; internal init; }

    /// <summary>Its whole size.</summary>
    public double Bits { get; internal init; }

    /// <summary>When it arrived, from the start of the run.</summary>
    public double ArrivalSeconds { get; internal init; }

    /// <summary>When it ended, from the start of the run.</summary>
    public double EndSeconds { get; internal init; }

    /// <summary>Whether it was dropped, and not completed.</summary>
    public bool IsDropped { get; internal init; }

    /// <summary>All the cycles that it needed.</summary>
    public double Cycles { get; internal init; }

    /// <inheritdoc cref="WaitingTask.AccessPoint"/>
    public int? AccessPoint { get; internal init; }

    /// <summary>The server that goes with <see cref="AccessPoint"/>: the index of an access point, or <see cref="Cloud.Server"/>.</summary>
    public int? Server { get; internal init; }

    internal double DeadlineSeconds { get; init; }

    /// <summary>Whether it was placed with its device's CPU, or that has computed some of it.</summary>
    internal bool IsLocal { get; init; }
}
