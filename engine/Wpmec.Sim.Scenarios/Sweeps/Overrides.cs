namespace Wpmec.Sim.Scenarios;

/// <summary>The rules by which <c>extends</c>, <c>--set</c> and a sweep change a scenario's nodes.</summary>
internal static class Overrides
{
    /// <summary>Mappings merge key by key, and anything else replaces. A model of another type starts from its defaults.</summary>
    public static Node Merge(string key, Node? old, Node value, Errors errors)
    {
        if (ModelKind.ForKey(key) is { } kind)
        {
            value = ModelKind.LongForm(value);
            var isOtherType = value is Mapping given && given["type"] is not null && !kind.TypeOf(value).Is(kind.TypeOf(old));
            old = old is null || isOtherType ? null : ModelKind.LongForm(old);
        }

        if (value is not Mapping changes || key.Is("command") || key.Is("where") || (IsLaw(old) && IsLaw(value)))
        {
            return value;
        }

        if (IsGroups(key) && old is Sequence groups)
        {
            changes.Entries.ToList().ForEach(entry => CheckAppliesToAll(groups, key, entry.Key, entry.Place, errors));
            return new Sequence(groups.Place, [.. groups.Items.Select(group => Merge(key, group, changes, errors))]);
        }

        if (old is not Mapping merged || (key.Is("sweep") && changes.Entries.Count == 0))
        {
            return value;
        }

        merged = changes["positions"] is { IsNull: false } ? merged.Without("count") : merged;
        foreach (var entry in changes.Entries)
        {
            merged = merged.With(key.Is("sweep") ? entry : entry with { Value = Merge(entry.Key, merged[entry.Key], entry.Value, errors) });
        }

        return merged;
    }

    /// <summary>Gives a dotted key a value. A key without a group's number applies to every group.</summary>
    public static Mapping Set(Mapping root, KeyPath path, Node value, ModelCatalog? catalog, Errors errors)
    {
        if (path.Parts.Length > YamlReader.DeepestNesting)
        {
            throw errors.Fatal(path.Place, $"a dotted key has more than {YamlReader.DeepestNesting} parts, the limit");
        }

        var parts =
            path.Parts is [var first, _, ..] && first.Is("sweep") ? [first, string.Join('.', path.Parts[1..])]
            : path.IsType && value is Mapping ? path.Reach
            : path.Parts;
        if (parts is [var top, _, ..] && top.Is("metrics") && root[top] is { IsNull: false } given)
        {
            var listed = (given as Sequence)?.Items ?? [given];
            root = root.With(top, new Sequence(given.Place, [.. listed.Select(ModelKind.LongForm)]));
        }

        return (Mapping)SetIn("", root, parts);

        Node SetIn(string key, Node? old, string[] rest)
        {
            if (rest is not [var part, .. var deeper])
            {
                return Merge(key, old, value, errors);
            }

            if (KeyPath.IsIndex(part) && key.Length > 0)
            {
                var items = (old as Sequence)?.Items ?? (IsGroups(key) ? [old ?? new Mapping(path.Place, [])] : []);
                if (KeyPath.Index(part) >= items.Count)
                {
                    errors.Add(path.Place, $"{path}: there is no item {part} in {key}, which has {items.Count}; they count from 0");
                }

                return new Sequence(
                    (old ?? value).Place,
                    [.. items.Select((item, k) => k == KeyPath.Index(part) ? SetIn(key, item, deeper) : item)]
                );
            }

            if (old is Sequence groups)
            {
                CheckAppliesToAll(groups, key, part, path.Place, errors);
                return new Sequence(groups.Place, [.. groups.Items.Select(group => SetIn(key, group, rest))]);
            }

            var kind = ModelKind.ForKey(key);
            var mapping = (old is not null && kind is not null ? ModelKind.LongForm(old) : old) as Mapping ?? new Mapping(path.Place, []);
            if (
                kind is not null
                && part.Is("type")
                && value is Scalar type
                && catalog?.Find(kind, kind.TypeOf(mapping)) is { } before
                && catalog.Find(kind, type.Text) is { } after
            )
            {
                mapping = mapping.Where(entry => after.Declares(entry.Key) || !before.Declares(entry.Key));
            }

            mapping = part.Is("positions") && !value.IsNull ? mapping.Without("count") : mapping;
            return mapping.With(
                new Entry(
                    part,
                    path.Place,
                    key.Is("sweep") || (key.Is("where") && deeper.Length == 0) ? value : SetIn(part, mapping[part], deeper)
                )
            );
        }
    }

    private static bool IsLaw(Node? node) => node is Mapping { Entries: [var only] } && RandomValue.Laws.Any(only.Key.Is);

    private static bool IsGroups(string key) => key.Is("devices") || key.Is("access_points");

    private static void CheckAppliesToAll(Sequence groups, string key, string part, Place place, Errors errors)
    {
        if (groups.Items.Count > 1 && (part.Is("count") || part.Is("positions")))
        {
            errors.Add(place, $"{key} has {groups.Items.Count} groups, so say whose {part} this is, as in {key}.0.{part}");
        }
    }
}
