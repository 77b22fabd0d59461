namespace Wpmec.Sim.Scenarios;

/// <summary>The rules that tie a sweep point's keys to each other, and the models' own checks of their options and files.</summary>
internal sealed class PointChecks(Errors errors)
{
    private static readonly string[] SystemKeys = ["slots", "network", "timing", "access_points", "cloud", "devices", "harvester"];

    private Mapping root = null!;
    private RunSettings? last;

    /// <summary>What the models have warned of, each once and with its place.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The series that the schedulers declare when they are constructed.</summary>
    public HashSet<string> PublishedNames { get; } = [];

    /// <summary>Whether some device of some point works on tasks.</summary>
    public bool HasTasks { get; private set; }

    /// <summary>Whether some point's channel has controls or observations.</summary>
    public bool HasSteeredChannel { get; private set; }

    public void Warn(Place place, string message)
    {
        if (Warnings.Count < Limits.WarningsShown && place.Describe(message) is var warning && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

    /// <param name="settings">The point's settings, with defaults where a value was wrong.</param>
    /// <param name="pointRoot">The nodes that they were bound from.</param>
    /// <param name="failedKeys">The top-level keys with a wrong value, about which nothing more is said.</param>
    public void Check(RunSettings settings, Mapping pointRoot, IReadOnlySet<string> failedKeys)
    {
        root = pointRoot;
        var errorsBefore = errors.Count;
        var timing = settings.Timing;
        if (!failedKeys.Contains("slots") && settings.Warmup >= settings.Slots)
        {
            Report($"warmup is {settings.Warmup} of {settings.Slots} slots, which leaves none to measure; make it smaller", "warmup");
        }

        if (timing.SlotSeconds - timing.DecisionDelaySeconds - timing.DownloadWindowSeconds <= 1e-12 * timing.SlotSeconds)
        {
            var key = timing.DecisionDelaySeconds > timing.DownloadWindowSeconds ? "decision_delay" : "download_window";
            Report(
                $"decision_delay and download_window leave no radio time in a slot of {Units.Display(timing.SlotSeconds, "s")}; "
                    + "together they must be shorter",
                "timing",
                key
            );
        }

        if (timing is { DownloadWindowSeconds: > 0, Downloads: DownloadRule.Scheduled })
        {
            Report(
                "with downloads: scheduled, the scheduler places the downloads; leave download_window at 0",
                "timing",
                "download_window"
            );
        }

        if (double.IsFinite(settings.Network.WptSources) && !double.IsInteger(settings.Network.WptSources))
        {
            Report("wpt_sources is a count; give a whole number, or unlimited", "network", "wpt_sources");
        }

        var pairs =
            CheckGroups("access_points", settings.AccessPoints, Limits.AccessPoints, failedKeys)
            * CheckGroups("devices", settings.Devices, Limits.Devices, failedKeys);
        if (pairs > Limits.Pairs)
        {
            Report($"devices × access points is {pairs}, above the limit of {Limits.Pairs}", "devices", "count");
        }

        foreach (var (index, group) in settings.Devices.Index())
        {
            if (group.InitialJoules > group.BatteryCapacityJoules)
            {
                Report(
                    $"initial_energy is {Units.Display(group.InitialJoules, "J")}; "
                        + $"it must be at most the battery_capacity of {Units.Display(group.BatteryCapacityJoules, "J")}",
                    "devices",
                    $"{index}",
                    "initial_energy"
                );
            }

            if (group.RestartJoules > group.BatteryCapacityJoules)
            {
                Report(
                    $"restart_level is above the battery_capacity of {Units.Display(group.BatteryCapacityJoules, "J")}, so it is never reached",
                    "devices",
                    $"{index}",
                    "restart_level"
                );
            }

            if (group.PowerSplit == 1 && timing.Downloads == DownloadRule.Window)
            {
                Report(
                    "with a power_split of 1, a download never ends and holds up all others; make it smaller",
                    "devices",
                    $"{index}",
                    "power_split"
                );
            }

            if (
                group.ResultRatio > 0
                && timing is { DownloadWindowSeconds: 0, Downloads: DownloadRule.Window }
                && !failedKeys.Contains("timing")
            )
            {
                Report(
                    "result_ratio is above 0, but results have no time to go out; set timing.download_window",
                    "devices",
                    $"{index}",
                    "result_ratio"
                );
            }
        }

        if (!SystemKeys.Any(failedKeys.Contains))
        {
            ServerChecks.Errors(settings).ToList().ForEach(found => Report(found.Message, found.Key));
            ServerChecks.Warnings(settings).ToList().ForEach(found => Warn(KeyPath.Find(root, found.Key).Node.Place, found.Message));
        }

        if (!SystemKeys.Any(failedKeys.Contains) && !failedKeys.Contains("channel"))
        {
            CheckMobility(settings);
        }

        if (errors.Count == errorsBefore && !SystemKeys.Any(failedKeys.Contains))
        {
            CheckModels(settings, failedKeys);
        }
    }

    private void CheckMobility(RunSettings settings)
    {
        var channel = settings.Channel;
        foreach (var movers in Movers.Of(settings))
        {
            if (movers.Options.Problem(settings.Network.Area, settings.Timing.SlotSeconds) is { } problem)
            {
                Report(problem, movers.Key);
            }

            // Any channel can follow the paths of a file, through Device.PositionAt.
            if (Movers.OptionOf(channel) is null && (movers.Options.File is null || !channel.Model.Plugin.IsOutside))
            {
                Warn(KeyPath.Find(root, movers.Key).Node.Place, $"{channel.Model} does not follow this mobility, so it changes no gain");
            }
        }
    }

    private long CheckGroups(string key, IReadOnlyList<IGroup> groups, int limit, IReadOnlySet<string> failedKeys)
    {
        if (failedKeys.Contains(key))
        {
            return 1;
        }

        foreach (var (index, group) in groups.Index())
        {
            if (group.Size != group.Count && KeyPath.Find(root, [key, $"{index}", "count"]).IsExact)
            {
                Report(
                    $"count is {group.Count}, but there are {group.Size} positions; leave one of the two out, or set positions to null",
                    key,
                    $"{index}",
                    "count"
                );
            }
        }

        var total = groups.Sum(group => (long)group.Size);
        if (total < 1 || total > limit)
        {
            Report($"there are {total} {key}; the count must be from 1 to {limit}", key, "count");
        }

        return total;
    }

    /// <summary>Constructs the models, except those that the point before had with the same system.</summary>
    private void CheckModels(RunSettings settings, IReadOnlySet<string> failedKeys)
    {
        var before = last is not null && HasSameSystem(last, settings) ? last : null;
        var builder = new RunBuilder(settings, settings.Seed);
        last = settings;
        if (before is null && !Construct(settings, () => builder.Network))
        {
            last = null;
            return;
        }

        // A trace of decisions needs the fields that the channel adds, and the tasks that the arrivals describe.
        before = ReferenceEquals(before?.Scheduler, settings.Scheduler) || settings.Scheduler?.Model.Name != "trace" ? before : null;
        if (!failedKeys.Contains("channel") && !ReferenceEquals(before?.Channel, settings.Channel))
        {
            Construct(settings, () => builder.BuildChannel().Model);
            HasSteeredChannel |= builder.Network.Fields != Boundary.FieldTable.Standard;
        }

        var hasNewMetrics = settings.Metrics.Count > 0 && !ReferenceEquals(before?.Metrics, settings.Metrics);

        // Metrics and schedulers may ask which devices have tasks, and the arrivals decide that.
        var hasNewScheduler = !ReferenceEquals(before?.Scheduler, settings.Scheduler);
        if (
            !failedKeys.Contains("arrivals")
            && (hasNewMetrics || hasNewScheduler || !ReferenceEquals(before?.Arrivals, settings.Arrivals))
            && Construct(settings, builder.BuildArrivals)
        )
        {
            HasTasks |= builder.Network.HasTasks;
            Construct(settings, builder.BuildMetrics);
        }

        if (!failedKeys.Contains("ambient") && !ReferenceEquals(before?.Ambient, settings.Ambient))
        {
            Construct(settings, builder.BuildAmbient);
        }

        if (!failedKeys.Contains("scheduler") && hasNewScheduler)
        {
            Construct(settings, () => builder.BuildScheduler().Model);
        }

        PublishedNames.UnionWith(builder.PublishedNames);
        foreach (var (choice, message) in builder.Warnings)
        {
            Warn(PlaceOf(choice, settings, option: null), $"{choice.Model}: {message}");
        }
    }

    private static bool HasSameSystem(RunSettings a, RunSettings b) =>
        a.Slots == b.Slots
        && a.Network == b.Network
        && a.Timing == b.Timing
        && a.Cloud == b.Cloud
        && a.Harvester == b.Harvester
        && a.AccessPoints.SequenceEqual(b.AccessPoints)
        && a.Devices.SequenceEqual(b.Devices);

    private bool Construct(RunSettings settings, Func<object> build)
    {
        try
        {
            (build() as IDisposable)?.Dispose();
            return true;
        }
        catch (ModelSetupException failure) when (failure.InnerException is InputException error)
        {
            errors.Add(PlaceOf(failure.Choice, settings, error.Option), error.IsLocated ? error : new InputException(failure.Message));
            return false;
        }
        catch (ModelSetupException)
        {
            // A bug in a plugin is not bad input: it fails that plugin's runs, and the rest of the sweep goes on.
            return false;
        }
    }

    private Place PlaceOf(ModelChoice choice, RunSettings settings, string? option)
    {
        var key = choice.Model.Kind.Key;
        if (settings.Metrics.ToList().FindIndex(metric => ReferenceEquals(metric, choice)) is >= 0 and var index)
        {
            return KeyPath.Find(root, [key, $"{index}", option ?? ""]).Node.Place;
        }

        var group = settings
            .Devices.ToList()
            .FindIndex(own => new[] { own.Arrivals, own.Harvester, own.Ambient }.Any(model => ReferenceEquals(model, choice)));
        return KeyPath.Find(root, group < 0 ? [key, option ?? ""] : ["devices", $"{group}", key, option ?? ""]).Node.Place;
    }

    private void Report(string message, params string[] parts) => errors.Add(KeyPath.Find(root, parts).Node.Place, message);
}
