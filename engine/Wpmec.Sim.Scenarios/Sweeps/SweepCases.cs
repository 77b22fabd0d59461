namespace Wpmec.Sim.Scenarios;

/// <summary>The axis whose values are cases, each of which sets several dotted keys together.</summary>
internal static class SweepCases
{
    public const string Key = "case";

    private const int MostKeys = 100;

    /// <summary>Spells a sweep that is a list out as <c>{case: […]}</c>, so that other axes can join it.</summary>
    public static Mapping LongForm(Mapping root) =>
        root["sweep"] is Sequence cases ? root.With("sweep", new Mapping(cases.Place, []).With(Key, cases)) : root;

    /// <exception cref="FormatException">With a message for the user.</exception>
    public static SweepAxis Read(Entry entry, Errors errors)
    {
        if (entry.Value is not Sequence { Items.Count: > 0 } list || !list.Items.All(item => item is Mapping))
        {
            throw new FormatException("give a list of cases, each with its keys, as in [{devices.count: 10, access_points.count: 2}]");
        }

        var labelled = list.Items.Select(SweepAxis.Labelled).ToList();
        var cases = labelled.ConvertAll(value => (Mapping)value.Node);
        var keys = cases.SelectMany(given => given.Entries).DistinctBy(key => key.Key, StringComparer.OrdinalIgnoreCase).ToList();
        if (keys.Count > MostKeys)
        {
            throw new FormatException($"the cases set more than {MostKeys} keys, the limit");
        }

        cases.ForEach(given => RefuseTwins(given, errors));
        return new SweepAxis(
            new KeyPath(Key, entry.Place),
            labelled.ConvertAll(value => value with { Label = value.Label ?? LabelOf((Mapping)value.Node) })
        )
        {
            Parts =
            [
                .. from key in keys
                let path = new KeyPath(key.Key, key.Place)
                where SweepAxis.CanVary(path, errors)
                select new SweepAxis(
                    path,
                    cases.ConvertAll(given => given[key.Key] is { } node ? SweepAxis.Labelled(node) : AxisValue.Unset)
                )
                {
                    IsPart = true,
                },
            ],
        };
    }

    /// <summary>Lets an override win: its key leaves the cases, and it follows a case's key that would replace its value.</summary>
    public static Mapping Yield(Mapping sweep, KeyPath path, Node value)
    {
        bool Holds(Entry key) => KeyPath.IsWithin(path.Reach, new KeyPath(key.Key, key.Place).Reach);
        bool IsSame(Entry key) => Holds(key) && new KeyPath(key.Key, key.Place).Reach.Length == path.Reach.Length;
        if (
            sweep[Key] is not Sequence list
            || !list.Items.All(item => item is Mapping)
            || !list.Items.Any(item => ((Mapping)item).Entries.Any(Holds))
        )
        {
            return sweep;
        }

        var cases = list
            .Items.Select(item => ((Mapping)item).Where(key => !IsSame(key)))
            .Select(kept => kept.Entries.Any(Holds) ? kept.With(new Entry(path.ToString(), path.Place, value)) : kept)
            .DistinctBy(YamlWriter.Flow)
            .ToList();
        return cases.TrueForAll(kept => kept.Without("label").Entries.Count == 0)
            ? sweep.Without(Key)
            : sweep.With(Key, new Sequence(list.Place, cases));
    }

    private static void RefuseTwins(Mapping given, Errors errors)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var key in given.Entries.Where(key => !seen.Add(string.Join('.', new KeyPath(key.Key, key.Place).Reach))))
        {
            errors.Add(key.Place, $"this case sets {key.Key} twice; keep one");
        }
    }

    private static string LabelOf(Mapping given) =>
        given.Entries.Count == 0
            ? "unchanged"
            : string.Join(' ', given.Entries.Select(key => $"{key.Key}={TextOf(SweepAxis.Labelled(key.Value))}"));

    private static string TextOf(AxisValue value) => value.Label ?? (value.Node as Scalar)?.Text ?? YamlWriter.Flow(value.Node);
}
