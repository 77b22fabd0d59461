namespace Wpmec.Sim.Kernel;

/// <summary>Fails a run in the scheduler's name when a decision breaks a rule.</summary>
internal sealed class Referee(string scheduler, EventClock clock)
{
    /// <summary>The relative tolerance of every constraint.</summary>
    public const double Tolerance = 1e-7;

    /// <summary>A battery below this is exactly empty. Otherwise the cube root in a frequency limit would blow rounding dust up.</summary>
    public const double EmptyJoules = 1e-15;

    public RunFailedException Violation(FormattableString rule) => RunFailedException.Broke(scheduler, clock.Slot, rule);
}
