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
}
