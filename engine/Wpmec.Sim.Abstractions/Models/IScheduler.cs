namespace Wpmec.Sim;

/// <summary>Decides each slot. An instance serves one run, on one thread, and is disposed at its end if it is disposable.</summary>
public interface IScheduler
{
    /// <summary>Fills in the decision, which starts as "do nothing". Both arguments are reused, so copy what you keep.</summary>
    void Decide(Slot slot, Decision decision);
}
