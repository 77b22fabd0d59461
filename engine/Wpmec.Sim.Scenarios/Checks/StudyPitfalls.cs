namespace Wpmec.Sim.Scenarios;

/// <summary>Finds a study that is valid, but would show less or other than its author probably thinks.</summary>
internal sealed class StudyPitfalls(Mapping root, StudySettings study, IReadOnlyList<SweepPoint> points, bool hasTasks)
{
    /// <summary>A warning for each, with its place.</summary>
    public IEnumerable<string> Find(bool hasSteeredChannel) =>
        OverlappingSeeds()
            .Concat(SharedTraces())
            .Concat(LateEvents())
            .Concat(NoTasks())
            .Concat(FarPositions())
            .Concat(hasSteeredChannel ? SteeredGains() : [])
            .Distinct()
            .Take(Limits.WarningsShown);

    private IEnumerable<string> SteeredGains()
    {
        if (study.Record.Contains(Series.Gains))
        {
            yield return At(["record"])
                .Describe(
                    "the recorded gains are those after this scheduler's controls, and the channel trace has no controls, observations or power, "
                        + "so it cannot replay the run; for that, record the decisions and keep the channel"
                );
        }
    }

    private IEnumerable<string> OverlappingSeeds()
    {
        var firsts = points
            .GroupBy(point => point.Settings.Seed, point => point.Settings.Replications)
            .Select(same => (Seed: same.Key, Count: same.Max()))
            .Order()
            .ToList();
        return firsts
            .Zip(firsts.Skip(1))
            .Where(pair => pair.Second.Seed - pair.First.Seed < pair.First.Count)
            .Take(1)
            .Select(pair =>
                At(["sweep", "seed"])
                    .Describe(
                        $"the seeds {pair.First.Seed} and {pair.Second.Seed} overlap: replication k uses seed + k, so their runs are partly "
                            + $"the same and their intervals not independent; space the seeds by {pair.First.Count}, or only raise replications"
                    )
            );
    }

    private IEnumerable<string> SharedTraces() =>
        from choice in points.Where(point => point.Settings.Replications > 1).SelectMany(point => point.Settings.Models).Distinct()
        where choice.Model.Kind != ModelKind.Scheduler && choice.Model.Kind != ModelKind.Harvester && choice.Model.Kind != ModelKind.Metrics
        where OptionInfo.Of(choice.Model.OptionsType).Any(option => option.ValueIn(choice.Options) is DataFile)
        select At(["replications"])
            .Describe(
                $"all replications share the one trace of {choice.Model}, so the intervals leave out its variation and are too narrow; "
                    + "to include it, sweep over several files"
            );

    private IEnumerable<string> LateEvents()
    {
        var (range, slots) = (study.Events, points.Min(point => point.Settings.Slots));
        var isGiven = root["events"] is Mapping events && events["slots"] is not null && range.Slots != new EventRange().Slots;
        if (study.Record.Contains(Series.Events) && range.FirstSlot + (isGiven ? range.Slots : 1) > slots)
        {
            yield return At(["events"])
                .Describe(
                    $"the events of slots {range.FirstSlot} to {range.FirstSlot + range.Slots - 1} are asked for, but the run ends with slot {slots - 1}"
                );
        }
    }

    private IEnumerable<string> NoTasks()
    {
        if (study.Record.Contains(Series.Tasks) && !hasTasks)
        {
            yield return At(["record"])
                .Describe(
                    "no device works on tasks, so tasks.csv will have no rows; "
                        + "tasks need a setting such as a deadline or offloading: binary, and arrivals that are not saturated"
                );
        }
    }

    /// <summary>Further out than the area is large, which is more likely a slip of units than a design.</summary>
    private IEnumerable<string> FarPositions() =>
        from system in points.Select(point => (point.Settings.Network.Area, point.Settings.AccessPoints, point.Settings.Devices)).Distinct()
        from kind in new (string Key, IReadOnlyList<IGroup> Groups)[]
        {
            ("access_points", system.AccessPoints),
            ("devices", system.Devices),
        }
        from numbered in kind.Groups.Index()
        let reach = Math.Max(system.Area.X, system.Area.Y)
        from far in (numbered.Item.Positions ?? [])
            .Where(at => at.X < -reach || at.Y < -reach || at.X > system.Area.X + reach || at.Y > system.Area.Y + reach)
            .Take(1)
        select At([kind.Key, $"{numbered.Index}", "positions"])
            .Describe(
                FormattableString.Invariant(
                    $"the position [{far.X}, {far.Y}] lies far outside the area of {system.Area.X} m × {system.Area.Y} m; positions are in metres, and network.area sets its size"
                )
            );

    private Place At(string[] parts) => KeyPath.Find(root, parts).Node.Place;
}
