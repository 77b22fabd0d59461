namespace Wpmec.Sim;

/// <summary>How a slot is divided.</summary>
public sealed class Timing
{
    internal Timing() { }

    /// <summary>The length of a slot (Δt).</summary>
    public double SlotSeconds { get; internal init; }

    /// <summary>The time at the start of a slot before a decision takes effect (d).</summary>
    public double DecisionDelaySeconds { get; internal init; }

    /// <summary>The gap between two windows on one access point (g).</summary>
    public double SwitchSeconds { get; internal init; }

    /// <summary>The time at the end of a slot that is kept for results (w).</summary>
    public double DownloadWindowSeconds { get; internal init; }

    /// <summary>Whether results go out only in the download windows of a decision.</summary>
    public bool SchedulesDownloads { get; internal init; }

    /// <summary>Whether harvested energy can be spent in the same slot. If not, a slot spends at most its opening level.</summary>
    public bool HarvestUsableAtOnce { get; internal init; }

    /// <summary>How often the channel is drawn in a slot. A scheduler sees the first draw.</summary>
    public int ChannelUpdates { get; internal init; } = 1;

    /// <summary>The time from one draw of the channel to the next.</summary>
    public double ChannelSeconds => SlotSeconds / ChannelUpdates;

    /// <summary>The time that each access point has for WPT, uploads and the gaps between them: R = Δt − d − w.</summary>
    public double RadioSeconds => SlotSeconds - DecisionDelaySeconds - DownloadWindowSeconds;

    /// <summary>The time for which a device computes: C = Δt − d.</summary>
    public double ComputeSeconds => SlotSeconds - DecisionDelaySeconds;

    /// <summary>When the radio time ends, and the download window opens.</summary>
    internal double RadioEndSeconds => SlotSeconds - DownloadWindowSeconds;
}
