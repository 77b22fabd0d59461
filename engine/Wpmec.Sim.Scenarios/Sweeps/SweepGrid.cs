namespace Wpmec.Sim.Scenarios;

/// <summary>The product of a sweep's axes. The first axis varies slowest.</summary>
internal sealed class SweepGrid
{
    public const int EndOfAxis = 200;

    private const int MostCorners = 256;

    private readonly Mapping root;
    private readonly ModelCatalog catalog;
    private readonly Errors errors;

    // Wholes before their parts, so that a swept option is not lost to a swept type.
    private readonly (int Axis, SweepAxis Key, bool MaySkip)[] changes;

    public SweepGrid(Mapping root, Mapping sweep, ModelCatalog catalog, Errors errors)
    {
        (this.root, this.catalog, this.errors) = (root, catalog, errors);
        var axes = new List<SweepAxis>();
        foreach (var entry in sweep.Entries.Where(entry => !entry.Value.IsNull))
        {
            if (SweepAxis.Read(entry, errors) is not { } axis)
            {
                continue;
            }

            foreach (var path in axis.Keys.Select(key => key.Path))
            {
                var others = axes.SelectMany(other => other.Keys).Select(other => other.Path);
                if (
                    others.FirstOrDefault(other => KeyPath.IsWithin(other.Reach, path.Reach) && other.Reach.Length == path.Reach.Length) is
                    { } twin
                )
                {
                    errors.Add(path.Place, $"{path} and {twin} sweep the same thing; keep one");
                }
            }

            axes.Add(axis);
            Count =
                (long)Count * axis.Values.Count <= Limits.SweepPoints
                    ? Count * axis.Values.Count
                    : throw errors.Fatal(entry.Place, $"the sweep has more than {Limits.SweepPoints} points, the limit");
        }

        Axes = axes;
        Keys = [.. axes.SelectMany(axis => axis.Keys)];
        changes =
        [
            .. from axis in axes.Index()
            from key in axis.Item.Keys
            orderby key.Path.Reach.Length
            select (axis.Index, key, IsOptionOfSomeSweptModel(key)),
        ];
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>The axes, with the keys that cases set in the place of theirs.</summary>
    public IReadOnlyList<SweepAxis> Keys { get; }

    public int Count { get; } = 1;

    /// <summary>Which value of each axis a point takes.</summary>
    public int[] ChoicesAt(int point)
    {
        var choices = new int[Axes.Count];
        for (var axis = Axes.Count - 1; axis >= 0; axis--)
        {
            (point, choices[axis]) = Math.DivRem(point, Axes[axis].Values.Count);
        }

        return choices;
    }

    /// <summary>Whether the outline takes every value of an axis whose label is not simply a number or its own text.</summary>
    public static bool OutlineShowsNames(SweepAxis axis) =>
        axis.Values.Count <= 2 * EndOfAxis || axis.Values.All(value => value.Node is Scalar);

    /// <summary>
    /// The points that differ from the first along one axis at most (on a long axis, those near its ends), and then the grid's corners.
    /// A long axis adds its extremes and what looks like a repeat, so that those too are refused early.
    /// </summary>
    public IEnumerable<int> Outline()
    {
        yield return 0;
        List<int> corners = [0];
        var stride = Count;
        foreach (var axis in Axes)
        {
            stride /= axis.Values.Count;
            for (var choice = 1; choice < axis.Values.Count; choice++)
            {
                choice = choice == EndOfAxis ? Math.Max(choice, axis.Values.Count - EndOfAxis) : choice;
                yield return choice * stride;
            }

            foreach (var choice in axis.Values.Count > 2 * EndOfAxis ? axis.LikelyRepeat().Concat(axis.Extremes()) : [])
            {
                yield return choice * stride;
            }

            corners = [.. corners.Concat(corners.Select(corner => corner + (axis.Values.Count - 1) * stride)).Distinct().Take(MostCorners)];
        }

        foreach (var corner in corners)
        {
            yield return corner;
        }
    }

    public Mapping RootAt(int[] choices)
    {
        var point = root;
        foreach (var (axis, key, maySkip) in changes)
        {
            var value = key.Values[choices[axis]];
            if (value != AxisValue.Unset && (!maySkip || ModelDeclares(key.Path, ModelOf(point, key.Path))))
            {
                point = Overrides.Set(point, key.Path, value.Node, catalog, errors);
            }
        }

        return point;
    }

    /// <summary>
    /// An option that only some of the swept models have applies to those, so V can be swept beside a scheduler without one.
    /// </summary>
    private bool IsOptionOfSomeSweptModel(SweepAxis axis)
    {
        var model = axis.Path.Model;
        if (model.Length == 0 || model.Length == axis.Path.Reach.Length)
        {
            return false;
        }

        // A swept mapping without a type keeps the scenario's. A case that names a model and an option means both.
        return Keys.Where(other => other.Path.Reach.Length == model.Length && KeyPath.IsWithin(model, other.Path.Reach))
            .Where(other => !(other.IsPart && axis.IsPart))
            .SelectMany(other => other.Values)
            .Any(value =>
                ModelDeclares(
                    axis.Path,
                    value == AxisValue.Unset || (value.Node is Mapping given && given["type"] is null)
                        ? ModelOf(root, axis.Path)
                        : value.Node
                )
            );
    }

    private static Node? ModelOf(Mapping scenario, KeyPath option) =>
        KeyPath.Find(scenario, option.Model) is (var model, true) ? model : null;

    private bool ModelDeclares(KeyPath option, Node? model)
    {
        var kind = ModelKind.ForKey(option.Model[^1])!;
        return catalog.Find(kind, kind.TypeOf(model))?.Declares(option.Parts[option.Model.Length]) != false;
    }
}
