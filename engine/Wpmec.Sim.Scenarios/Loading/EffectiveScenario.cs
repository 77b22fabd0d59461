namespace Wpmec.Sim.Scenarios;

/// <summary>
/// Writes a scenario as one document: values as the user gave them, full paths, and the defaults of all that is not swept.
/// </summary>
internal static class EffectiveScenario
{
    public static string Write(
        Mapping root,
        StudySettings study,
        IReadOnlyList<SweepPoint> points,
        IReadOnlyList<SweepAxis> axes,
        NamedFiles files
    )
    {
        var swept = axes.Select(axis => axis.Path.Reach.Where(part => !KeyPath.IsIndex(part)).ToArray()).ToList();

        // Written out, an area that follows the files would stop doing so.
        swept.AddRange(
            points.Any(point => point.Settings.AreaFollowsFiles)
                ?
                [
                    ["network", "area"],
                ]
                : []
        );
        var described = (Mapping)Describer.ByPath.Describe(study);
        var system = (Mapping)Fill(
            root.Where(entry => described[entry.Key] is null && !entry.Value.IsNull),
            Describer.ByPath.Describe(points[0].Settings),
            []
        );
        var head = described.Entries.ToLookup(entry => entry.Key is "version" or "name" or "description" or "plugins");
        return YamlWriter.Document((Mapping)Portable(new Mapping(Node.Nowhere, [.. head[true], .. system.Entries, .. head[false]])));

        Node Fill(Node? given, Node defaults, string[] path)
        {
            given =
                given is not null && defaults is Mapping && path is [.., var key] && ModelKind.ForKey(key) is not null
                    ? ModelKind.LongForm(given)
                    : given;
            if (given is Sequence groups && groups.Items.All(group => group is Mapping) && groups.Items.Count > 0)
            {
                var each = (defaults as Sequence)?.Items ?? [defaults];
                return new Sequence(
                    given.Place,
                    [.. groups.Items.Select((group, k) => k < each.Count ? Fill(group, each[k], path) : group)]
                );
            }

            if (
                defaults is not Mapping declared
                || given is not (null or Mapping)
                || (given is not null && files.Portable.ContainsKey(given))
            )
            {
                return given ?? defaults;
            }

            var mapping = given as Mapping ?? new Mapping(Node.Nowhere, []);
            var entries = new List<Entry>();
            foreach (var entry in declared.Entries)
            {
                string[] inner = [.. path, entry.Key];
                var value = swept.Exists(reach => KeyPath.IsWithin(inner, reach))
                    ? mapping[entry.Key]
                    : Fill(mapping[entry.Key], entry.Value, inner);
                if (value is not null)
                {
                    entries.Add(entry with { Value = value });
                }
            }

            return new Mapping(mapping.Place, [.. entries, .. mapping.Entries.Where(entry => declared[entry.Key] is null)]);
        }

        Node Portable(Node node) =>
            files.Portable.GetValueOrDefault(node)
            ?? node switch
            {
                Mapping mapping => new Mapping(
                    node.Place,
                    [.. mapping.Entries.Select(entry => entry with { Value = Portable(entry.Value) })]
                ),
                Sequence sequence => new Sequence(node.Place, [.. sequence.Items.Select(Portable)]),
                _ => node,
            };
    }
}
