namespace Wpmec.Sim.Studies;

/// <summary>Decides which stored runs still stand, beyond what their keys cover, and says why.</summary>
/// <param name="study">The study.</param>
/// <param name="isFresh">Whether all are to be done again.</param>
/// <param name="isLeftToOthers">For shards and Slurm, whether another process does a run. Otherwise null.</param>
internal sealed class Reuse(Study study, bool isFresh, Func<PlannedRun, bool>? isLeftToOthers)
{
    private const int MostNames = 5;

    private readonly Dictionary<(InputList, bool), Input?> changes = [];
    private readonly HashSet<InputList> checkedLists = [];
    private readonly HashSet<ModelChoice> checkedModels = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<string> notes = [];

    public IEnumerable<string> Notes => checkedModels.Count == 0 ? notes : notes.Append(DescribeChecks());

    /// <summary>The attempt that is to count for a run, given the one that has so far.</summary>
    public Attempt Judge(PlannedRun run, Attempt last)
    {
        var outside = run.Point.Settings.Models.Where(choice => choice.Model.RunsCommand || choice.Model.Plugin.IsOutside).ToList();
        if (outside.Count == 0 && !isFresh)
        {
            return last;
        }

        var round =
            isLeftToOthers is null ? Round.None
            : isFresh || last.Round == Round.Fresh ? Round.Fresh
            : Round.Open;
        if (!study.Folder.Store.Has(run.Key))
        {
            return last with { Round = round };
        }

        // Shards and Slurm could never finish a study if each command set aside what the others have just done.
        var isOfThisRound = round != Round.None && last.Round == round && isLeftToOthers!(run);
        var list = run.Point.Settings.Commands.Any() ? study.Inputs.Read(run.Key) : null;
        var again = new Attempt(last.Number + 1, round);
        if (isFresh && !isOfThisRound)
        {
            return again;
        }

        if (list is not null && FindChange(list, isOfThisRound) is { } change)
        {
            notes.Add($"Running again, as {Paths.ForDisplay(change.Path)} has changed.");
            return again;
        }

        if (Doubt(run, outside, list) is var (doubt, advice))
        {
            notes.Add(
                isOfThisRound
                    ? $"Taking the runs of other shards or jobs unchecked, although {doubt}."
                    : $"Running again, as {doubt}.{advice}"
            );
            return isOfThisRound ? last : again;
        }

        checkedModels.UnionWith(outside);
        checkedLists.UnionWith(list is null ? [] : [list]);
        return last;
    }

    private Input? FindChange(InputList list, bool skipsInstalled) =>
        list.Changed is not null ? null
        : changes.TryGetValue((list, skipsInstalled), out var known) ? known
        : changes[(list, skipsInstalled)] = list.Inputs.FirstOrDefault(input =>
            !(skipsInstalled && input.Kind == InputKind.Installed) && study.Inputs.StateOf(input.Kind, input.Path) != input.State
        );

    private (string Doubt, string Advice)? Doubt(PlannedRun run, List<ModelChoice> outside, InputList? list)
    {
        if (list?.Changed is { } path)
        {
            return ($"{Paths.ForDisplay(path)} changed during a run that depends on it", "");
        }

        foreach (var choice in outside.Where(choice => study.Scenario.Files.DeclaredBy(choice).Count == 0))
        {
            var reason =
                choice.Model.Plugin.WayOut is { } way ? $"its plugin uses {way}"
                : run.Point.Settings.Commands.Contains(choice) ? list?.Unseen
                : null;
            if (reason is not null)
            {
                return ($"the {choice.Model} may read files unseen: {reason}", " To reuse its runs, list all its files in depends_on.");
            }
        }

        return null;
    }

    private string DescribeChecks()
    {
        var inputs = checkedLists.SelectMany(list => list.Inputs).Distinct().ToList();
        var names = checkedModels
            .Select(choice => choice.Model.Plugin)
            .Where(plugin => plugin.IsOutside)
            .Select(plugin => plugin.Source)
            .Concat(study.Scenario.Files.All.Select(file => file.Path))
            .Concat(inputs.Where(input => input.Kind != InputKind.Installed && InputLists.IsHash(input.State)).Select(input => input.Path))
            .Distinct()
            .Select(Paths.ForDisplay)
            .ToList();
        var more = names.Count > MostNames ? $" and {names.Count - MostNames} more" : "";
        var observed = inputs.Count > 0 ? ", and the libraries that Python loaded and the files that it looked for" : "";
        return $"Checked and unchanged: {string.Join(", ", names.Take(MostNames).Prepend("the settings"))}{more}{observed}. "
            + "If anything else has changed, use --fresh.";
    }
}
