namespace Wpmec.Sim.Scenarios;

/// <summary>Brings the positions and paths that come from files onto one map, and lets the area follow them.</summary>
internal static class Geography
{
    private const double LeastSideMetres = 1;

    /// <summary>Settings without such files come back as they are.</summary>
    public static RunSettings Settle(RunSettings settings, Mapping root, IReadOnlySet<string> failedKeys, Errors errors)
    {
        if (failedKeys.Overlaps(["access_points", "devices", "channel"]))
        {
            return settings;
        }

        var (paths, errorsBefore) = (new List<(Movers, PathFile)>(), errors.Count);
        foreach (var movers in Movers.Of(settings).Where(movers => movers.Options.File is not null))
        {
            try
            {
                paths.Add((movers, PathFile.Read(movers.Options)));
            }
            catch (InputException error)
            {
                errors.Add(KeyPath.Find(root, [.. movers.Key, error.Option ?? ""]).Node.Place, error);
            }
        }

        try
        {
            return errors.Count == errorsBefore && (paths.Count > 0 || Groups(settings).Any(group => group.Positions is FilePositions))
                ? Settle(settings, paths, isAreaGiven: KeyPath.Find(root, ["network", "area"]).IsExact)
                : settings;
        }
        catch (InputException error)
        {
            errors.Add(root.Place, error);
            return settings;
        }
    }

    private static IEnumerable<IGroup> Groups(RunSettings settings) => settings.AccessPoints.Concat<IGroup>(settings.Devices);

    private static RunSettings Settle(RunSettings settings, List<(Movers Movers, PathFile File)> paths, bool isAreaGiven)
    {
        var placed = Groups(settings).Select(group => group.Positions).OfType<IReadOnlyList<Position>>().ToList();
        Coordinates[] files =
        [
            .. placed
                .OfType<FilePositions>()
                .Select(positions => positions.Written)
                .Concat(paths.Select(path => path.File.Written))
                .Distinct(),
        ];
        var listed = placed.Where(positions => positions is not FilePositions).SelectMany(positions => positions).ToList();
        if (Array.Find(files, file => file.AreDegrees) is { } degrees && (listed.Count > 0 || !files.All(file => file.AreDegrees)))
        {
            throw degrees.File.Error(
                "these points are in degrees and others in metres, so it is not known how they lie to each other; give all alike"
            );
        }

        var map = files[0].File.ReadOnce(files.Aggregate((object)nameof(Map), (key, file) => (key, file)), () => new Map(files));
        IReadOnlyList<Position>? Flat(IReadOnlyList<Position>? positions) =>
            positions is FilePositions read ? read with { Points = map.Points[read.Written] } : positions;
        var corners = listed.Append(map.Lowest).Append(map.Highest).ToList();
        var reach = new Position(Math.Max(LeastSideMetres, corners.Max(at => at.X)), Math.Max(LeastSideMetres, corners.Max(at => at.Y)));
        var devices = settings.Devices.Sum(group => (long)((IGroup)group).Size);
        settings = settings with
        {
            AccessPoints = [.. settings.AccessPoints.Select(group => group with { Positions = Flat(group.Positions) })],
            Devices = [.. settings.Devices.Select(group => group with { Positions = Flat(group.Positions) })],
            Network = isAreaGiven ? settings.Network : settings.Network with { Area = reach },
            AreaFollowsFiles = !isAreaGiven,
            Paths = paths.Count > 0 && devices is > 0 and <= Limits.Devices ? Assign(settings, paths, map, (int)devices) : null,
        };
        WarnOfDoubts(settings, paths.Select(path => path.File), map, files[0].File);
        return settings;
    }

    /// <summary>Each file's devices count through those that it moves.</summary>
    private static DevicePath?[] Assign(RunSettings settings, List<(Movers Movers, PathFile File)> paths, Map map, int devices)
    {
        var all = new DevicePath?[devices];
        foreach (var (movers, file) in paths)
        {
            var moved = movers.DevicesIn(settings);
            var own = moved.Length == 0 ? [] : file.Assign(map.Points[file.Written], moved.Length, movers.Options.FirstIndex);
            if (own.Length == devices)
            {
                // The points of a sweep then share one list.
                return own;
            }

            file.Written.File.Note(
                $"its devices count through {(movers.Group is { } group ? $"group {group}" : "the groups without their own mobility")}"
            );
            foreach (var (device, path) in moved.Zip(own))
            {
                all[device] = path;
            }
        }

        return all;
    }

    private static void WarnOfDoubts(RunSettings settings, IEnumerable<PathFile> paths, Map map, DataFile file)
    {
        foreach (var ended in paths.Where(path => (settings.Slots - 2) * settings.Timing.SlotSeconds > path.Seconds))
        {
            ended.Written.File.Warn(
                1,
                $"the paths end after {ValueRange.Show(ended.Seconds)} s, before the run does; the devices then stand still"
            );
        }

        var allMove = settings.Paths?.All(path => path is not null) == true;
        var isAnyPlaced = (allMove ? settings.AccessPoints : Groups(settings)).Any(group => group is { Positions: null, Count: > 0 });
        var span = Math.Max(LeastSideMetres, map.Lowest.DistanceTo(map.Highest));
        var (low, area) = (map.Lowest, settings.Network.Area);
        if (isAnyPlaced && settings.AreaFollowsFiles && (Math.Min(low.X, low.Y) < -0.1 * span || Math.Max(low.X, low.Y) > 10 * span))
        {
            file.Warn(
                1,
                $"the points begin at [{ValueRange.Show(low.X)}, {ValueRange.Show(low.Y)}], but groups without positions are placed in an area "
                    + $"from [0, 0] to [{ValueRange.Show(area.X)}, {ValueRange.Show(area.Y)}]; give them positions too"
            );
        }
    }

    /// <summary>The points of some files in metres, and the corners of the rectangle around them.</summary>
    private sealed class Map
    {
        public Map(Coordinates[] files)
        {
            Points = files.Zip(files[0].AreDegrees ? TangentPlane.Project(files) : [.. files.Select(file => file.Points)]).ToDictionary();
            var all = Points.Values.SelectMany(points => points);
            (Lowest, Highest) = (new(all.Min(at => at.X), all.Min(at => at.Y)), new(all.Max(at => at.X), all.Max(at => at.Y)));
            foreach (var (file, points) in Points.Where(pair => pair.Key.AreDegrees))
            {
                var (x, y) = (points.Select(at => at.X), points.Select(at => at.Y));
                file.File.Note(
                    FormattableString.Invariant(
                        $"on the map: x from {x.Min():F1} to {x.Max():F1} m east, y from {y.Min():F1} to {y.Max():F1} m north"
                    )
                );
            }
        }

        public Dictionary<Coordinates, IReadOnlyList<Position>> Points { get; }

        public Position Lowest { get; }

        public Position Highest { get; }
    }
}
