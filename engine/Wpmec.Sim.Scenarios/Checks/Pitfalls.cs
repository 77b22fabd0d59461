namespace Wpmec.Sim.Scenarios;

/// <summary>Finds settings that are valid but do not reach what their author probably thinks they do.</summary>
internal sealed class Pitfalls(Mapping root, IReadOnlyList<SweepAxis> axes, IReadOnlyList<SweepPoint> points, ModelCatalog catalog)
{
    /// <summary>A warning for each, with its place.</summary>
    public IEnumerable<string> Find() =>
        axes.SelectMany(DroppedOptions)
            .Concat(axes.SelectMany(OverruledByParent))
            .Concat(UnreachedGroups("scale", options => options.Scale == 1))
            .Concat(UnreachedGroups("at", options => options.At == ArrivalTime.SlotEnd))
            .Concat(UnreachedGroups("cycles_per_bit", options => options.CyclesPerBit is null))
            .Concat(UnreachedGroups("deadline", options => options.DeadlineSeconds is null))
            .Concat(OverruledByArrivals("cycles_per_bit", options => options.CyclesPerBit, group => group.CyclesPerBit))
            .Concat(OverruledByArrivals("deadline", options => options.DeadlineSeconds, group => group.DeadlineSeconds))
            .Distinct()
            .Take(Limits.WarningsShown);

    /// <summary>A sweep is applied last, even one that comes from the file that this one extends.</summary>
    private IEnumerable<string> OverruledByParent(SweepAxis axis)
    {
        string[] parts = ModelKind.ForKey(axis.Path.Parts[^1]) is null ? axis.Path.Parts : [.. axis.Path.Parts, "type"];
        var parent = axis.Path.Place.File;
        if (
            parent != root.Place.File
            && parent != "--set"
            && !axis.Values.Contains(AxisValue.Unset)
            && KeyPath.Find(root, parts) is (Scalar own, true)
            && own.Place.File == root.Place.File
        )
        {
            var key = axis.IsPart ? SweepCases.Key : axis.Path.ToString();
            yield return own.Place.Describe($"this has no effect, because {parent} sweeps {axis.Path}; add sweep: {{{key}: null}}");
        }
    }

    /// <summary>A swept model of another type starts from its defaults, which can make a comparison unfair unnoticed.</summary>
    private IEnumerable<string> DroppedOptions(SweepAxis axis)
    {
        var parts = axis.Path.Reach;
        if (ModelKind.ForKey(parts[^1]) is not { } kind || KeyPath.Find(root, parts) is not (Mapping original, true))
        {
            yield break;
        }

        foreach (var value in axis.Values.Where(value => !axis.Path.IsType || value.Node is Mapping))
        {
            if (
                ModelKind.LongForm(value.Node) is not Mapping given
                || given["type"] is null
                || kind.TypeOf(given).Is(kind.TypeOf(original))
                || catalog.Find(kind, kind.TypeOf(given)) is not { } model
            )
            {
                continue;
            }

            var dropped = original.Entries.Where(entry =>
                given[entry.Key] is null && !IsSwept([.. parts, entry.Key]) && WouldChange(kind, given, entry)
            );
            if (string.Join(", ", dropped.Select(entry => entry.Key)) is [_, ..] keys)
            {
                yield return value.Node.Place.Describe(
                    $"{model} starts from its defaults, not from the scenario's {keys}; "
                        + $"give {keys} here too, or sweep plain names under {string.Join('.', parts)}.type"
                );
            }
        }
    }

    private bool IsSwept(string[] parts) =>
        axes.Any(axis => axis.Path.Parts.Length == parts.Length && KeyPath.IsWithin(axis.Path.Parts, parts));

    /// <summary>Whether a model takes an option, and gets another value from it than its default.</summary>
    private bool WouldChange(ModelKind kind, Mapping model, Entry option)
    {
        if (!catalog.Find(kind, kind.TypeOf(model))!.Declares(option.Key))
        {
            return false;
        }

        var errors = new Errors();
        var binder = new Binder(catalog, errors, new NamedFiles(allowsOutsideCode: true));
        string Bound(Mapping options) =>
            YamlWriter.Flow(Describer.ByPath.Describe(binder.Bind<RunSettings>(new Mapping(root.Place, []).With(kind.Key, options))));

        return Bound(model) != Bound(model.With(option)) && errors.Count == 0;
    }

    /// <summary>A key of the devices has no effect if the arrivals replace it wherever it has left its default.</summary>
    private IEnumerable<string> OverruledByArrivals(string key, Func<ArrivalOptions, RandomValue?> law, Func<DeviceGroup, double> own)
    {
        var usual = own(new DeviceGroup());
        var groups = (
            from point in points
            from numbered in point.Settings.Devices.Index()
            where own(numbered.Item) != usual
            select (numbered.Index, IsReplaced: law((numbered.Item.Arrivals ?? point.Settings.Arrivals).Common!) is not null)
        ).ToList();
        if (groups.Count > 0 && groups.TrueForAll(group => group.IsReplaced))
        {
            yield return KeyPath
                .Find(root, ["devices", $"{groups[0].Index}", key])
                .Node.Place.Describe($"devices.{key} has no effect, because arrivals.{key} replaces it; set only one of them");
        }
    }

    private IEnumerable<string> UnreachedGroups(string key, Func<ArrivalOptions, bool> isDefault)
    {
        if (points.All(point => isDefault(point.Settings.Arrivals.Common!)))
        {
            yield break;
        }

        for (var group = 0; group < points[0].Settings.Devices.Count; group++)
        {
            string[] path = ["devices", $"{group}", "arrivals", key];
            if (
                KeyPath.Find(root, path[..^1]) is ({ IsNull: false } own, true)
                && !KeyPath.Find(root, path).IsExact
                && !IsSwept(path)
                && !IsSwept(["devices", .. path[2..]])
            )
            {
                yield return own.Place.Describe($"arrivals.{key} does not reach a group with its own arrivals; give these their own {key}");
            }
        }
    }
}
