namespace Wpmec.Sim.Kernel;

/// <summary>Fails a run in the scheduler's name when a decision breaks a rule.</summary>
internal sealed class Referee(string scheduler, EventClock clock)
{
    /// <summary>The relative tolerance of every constraint.</summary>
    public const double Tolerance = 1e-7;

    /// <summary>A battery below this is exactly empty. Otherwise the cube root in a frequency limit would blow rounding dust up.</summary>
    public const double EmptyJoules = 1e-15;

    /// <summary>The time of the call within the slot whose decision is being checked.</summary>
    public double? CallSeconds { get; set; }

    public RunFailedException Violation(FormattableString rule) =>
        RunFailedException.Broke(
            scheduler,
            clock.Slot,
            CallSeconds is { } now ? (FormattableString)$"in the call at {now:G9} s, {FormattableString.Invariant(rule)}" : rule
        );
}
