namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>One scenario, which the second model has run and the kernel is to replay.</summary>
internal interface IComparison
{
    bool HasSeen(string situation);

    /// <summary>The decisions, for reproducing a difference.</summary>
    string Decisions { get; }

    /// <summary>The differences in the first call that has any, or else those at the end.</summary>
    List<string> Differences();
}
