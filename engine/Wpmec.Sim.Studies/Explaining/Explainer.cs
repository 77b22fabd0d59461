namespace Wpmec.Sim.Studies;

/// <summary>Does a run again up to the end of one slot, and tells that slot's story.</summary>
/// <param name="past">The run.</param>
/// <param name="slot">The slot.</param>
/// <param name="device">The one device to tell of, or null for all.</param>
internal sealed class Explainer(PastRun past, long slot, int? device)
{
    /// <summary>Whether to run on to the end, and compare the results with the folder's.</summary>
    public bool Verifies { get; init; }

    /// <summary>The run's settings, in which a caller may replace the scheduler.</summary>
    public RunSettings Settings { get; init; } = past.Settings;

    /// <summary>Hears of each call in the slot, as the story does. It is given the scheduler's context first.</summary>
    public Func<RunContext, ICallListener>? Listen { get; init; }

    /// <summary>Whether the run failed in the slot, once it has been explained.</summary>
    public bool HasFailed { get; private set; }

    /// <exception cref="InputException">The run has no such slot or device, or does not reach the slot.</exception>
    public string Explain(CancellationToken cancellation)
    {
        RefuseOutside("slot", slot, Settings.Slots);
        RefuseOutside("device", device ?? 0, Settings.Devices.Sum(group => ((IGroup)group).Size));
        var builder = new RunBuilder(Settings, past.Planned.Seed, cancellation);
        using var setup = Build(builder);
        var story = new SlotStory(setup, slot, device);
        ICallListener[] listeners = Listen is null ? [story] : [story, Listen(builder.Context("scheduler"))];
        var events = new EventLog(slot, 1, (_, record) => story.Happened(record));
        var watched = WatchedScheduler.In(
            setup,
            call => Array.ForEach(call.Index == slot ? listeners : [], listener => listener.Asked(call)),
            (call, decision) =>
                Array.ForEach(call.Index == slot ? listeners : [], listener => listener.Answered(decision, Published(setup, decision)))
        );
        var run = new SimulationRun(watched, story, events);
        story.TrueGains = run.Report;
        var (metrics, failure) = Follow(run, story, cancellation);
        if (failure is not null && !story.HasEnded)
        {
            if (run.Report.Slot < slot)
            {
                var hint = $"it does not reach slot {slot}, so explain slot {run.Report.Slot}";
                throw new InputException(
                    string.Join('\n', Warnings(null, failure).Append($"run {past.Planned.Index} fails: {failure}").Append(hint))
                );
            }

            events.EndSlot();
            HasFailed = true;
        }

        var warnings = Warnings(metrics, failure).ToList();
        string?[] paragraphs =
        [
            string.Join('\n', warnings.Prepend(Heading(setup))),
            story.Tell(HasFailed ? failure : null),
            warnings.Count > past.Changes.Count ? null : Assurance(metrics, failure, warnings.Count > 0),
        ];
        return string.Join("\n\n", paragraphs.OfType<string>());
    }

    private static void RefuseOutside(string name, long index, long count)
    {
        if (index < 0 || index >= count)
        {
            throw new InputException($"there is no {name} {index}; the run has the {name}s 0 to {count - 1}");
        }
    }

    /// <summary>The scheduler's standing series, and then what this decision adds.</summary>
    private static List<(string Name, double[] Values)> Published(RunSetup setup, Decision decision)
    {
        var (all, at) = (setup.Published.ToList(), 0);
        foreach (var (name, length) in decision.Published)
        {
            all.Add((name, decision.PublishedValues.Slice(at, length).ToArray()));
            at += length;
        }

        return all;
    }

    private RunSetup Build(RunBuilder builder)
    {
        try
        {
            return builder.Build();
        }
        catch (ModelSetupException failure)
        {
            throw new InputException($"run {past.Planned.Index} fails before its first slot: {failure.Message}");
        }
    }

    private (RunMetrics? Metrics, string? Failure) Follow(SimulationRun run, SlotStory story, CancellationToken cancellation)
    {
        try
        {
            while (!story.HasEnded)
            {
                cancellation.ThrowIfCancellationRequested();
                run.RunUntilDecision();
            }

            return (Verifies || slot == Settings.Slots - 1 ? run.Run(cancellation: cancellation) : null, null);
        }
        catch (RunFailedException failure)
        {
            // The step that ends a slot also begins the next, whose failure is not this slot's.
            return (null, story.HasEnded && !Verifies ? null : failure.Message);
        }
    }

    private string Heading(RunSetup setup)
    {
        var (run, seconds) = (past.Planned, setup.Network.Timing.SlotSeconds);
        return $"Run {run.Index} ({run.Describe(past.Scenario)}), slot {slot}{(device is null ? "" : $", device {device}")}. "
            + $"The slot begins {Wording.Time(slot * seconds)} into the run, and lasts {Wording.Time(seconds)}.";
    }

    private IEnumerable<string> Warnings(RunMetrics? metrics, string? failure)
    {
        var failedIn = past.Failure is null ? null : ExplainHint.SlotOf(past.Failure);
        var difference =
            failure is not null && past.HasFinished ? $"it now fails, and did not before ({FirstLine(failure)})"
            : metrics is not null && past.HasFinished ? past.Difference(metrics)
            : failedIn is null ? null
            : failure is null ? (metrics is not null || failedIn <= slot ? $"it no longer fails in slot {failedIn}" : null)
            : FirstLine(failure) != FirstLine(past.Failure!) ? $"it failed otherwise before ({FirstLine(past.Failure!)})"
            : null;
        return past
            .Changes.Concat(difference is null ? [] : [$"this is not the run that the folder holds: {difference}"])
            .Select(warning => $"warning: {warning}");
    }

    private string? Assurance(RunMetrics? metrics, string? failure, bool hasChanged) =>
        metrics is not null && past.HasFinished ? "Run to its end, it gives the results that the folder holds."
        : failure is not null && past.Failure is not null && ExplainHint.SlotOf(past.Failure) is not null
            ? "It fails just as the run in the folder did."
        : !past.HasFinished && past.Failure is null ? "The study has no tables yet, so there are no results to compare this run with."
        : !Verifies && failure is null && (hasChanged || Settings.Models.Any(IsUsers))
            ? "To check that this is the very run that the folder holds, add --verify, or verify=True in Python."
        : null;

    private static bool IsUsers(ModelChoice choice) => choice.Model.RunsCommand || choice.Model.Plugin.IsOutside || choice.Model.IsPython;

    private static string FirstLine(string text) => text.Split('\n')[0].TrimEnd();
}

/// <summary>Hears of each call of the scheduler. The arguments are used again, so it copies what it keeps.</summary>
internal interface ICallListener
{
    void Asked(Slot slot);

    /// <summary>The kernel has yet to check the decision.</summary>
    void Answered(Decision decision, IReadOnlyList<(string Name, double[] Values)> published);
}
