namespace Wpmec.Sim.Scenarios;

/// <summary>Reads a scenario's nodes: the file, those that it extends, and the command line's overrides.</summary>
internal static class ScenarioFile
{
    public static Mapping Read(string path, Errors errors)
    {
        var fullPath = Path.GetFullPath(path.Length > 0 ? path : ".");
        return Read(fullPath, new Place(path, Path.GetDirectoryName(fullPath) ?? fullPath), namedAt: null, [], errors);
    }

    /// <summary>Parses KEY=VALUE. Wholes come before their parts, so that an option is not lost to a type that is set after it.</summary>
    public static List<(KeyPath Path, Node Value)> ReadOverrides(IReadOnlyList<string> overrides, Errors errors)
    {
        var parsed = new List<(KeyPath Path, Node Value)>();
        foreach (var (index, text) in overrides.Index())
        {
            var place = new Place("--set", Environment.CurrentDirectory, Line: index + 1);
            var equals = text.IndexOf('=');
            if (equals <= 0 || text[..equals].Trim().Is("extends"))
            {
                errors.Add(
                    place,
                    equals <= 0 ? $"{Errors.Quote(text)} is not KEY=VALUE, as in scheduler.V=5000" : "'extends' can only be given in a file"
                );
                continue;
            }

            var valuePlace = place with { Column = equals + 2 };
            parsed.Add(
                (
                    new KeyPath(text[..equals], place),
                    YamlReader.Read(text[(equals + 1)..], valuePlace, errors) ?? new Scalar(valuePlace, "")
                )
            );
        }

        return [.. parsed.OrderBy(change => change.Path.Reach.Length)];
    }

    /// <summary>
    /// Applies an override. It wins over the sweep: an axis of the same key goes, and one that would replace its value is followed by it.
    /// </summary>
    public static Mapping Override(Mapping root, KeyPath path, Node value, ModelCatalog? catalog, Errors errors)
    {
        if (root["sweep"] is Mapping sweep)
        {
            bool Holds(Entry axis) => KeyPath.IsWithin(path.Reach, new KeyPath(axis.Key, axis.Place).Reach);
            sweep = SweepCases
                .Yield(sweep, path, value)
                .Where(axis => !(Holds(axis) && new KeyPath(axis.Key, axis.Place).Reach.Length == path.Reach.Length));
            if (sweep.Entries.Any(axis => Holds(axis) && !axis.Value.IsNull && !KeepsOption(axis, root, path, catalog)))
            {
                return root.With("sweep", sweep.With(new Entry(path.ToString(), path.Place, new Sequence(value.Place, [value]))));
            }

            root = root.With("sweep", sweep);
        }

        return SweepCases.LongForm(Overrides.Set(root, path, value, catalog, errors));
    }

    /// <summary>Whether an axis only names types, and so carries over an option that the scenario's own model has.</summary>
    private static bool KeepsOption(Entry axis, Mapping root, KeyPath option, ModelCatalog? catalog) =>
        new KeyPath(axis.Key, axis.Place) is { IsType: true, Parts: [var key, _] }
        && axis.Value is Sequence types
        && types.Items.All(type => type is Scalar)
        && ModelKind.ForKey(key) is { } kind
        && catalog?.Find(kind, kind.TypeOf(root[key]))?.Declares(option.Parts[1]) == true;

    private static Mapping Read(string fullPath, Place file, Place? namedAt, List<string> extending, Errors errors)
    {
        if (File.Exists(fullPath) && Hints.ForCodeAsScenario(file.File) is { } hint)
        {
            throw errors.Fatal(namedAt ?? file, hint);
        }

        string? text;
        try
        {
            text = File.Exists(fullPath)
                ? TextFile.ReadAtMost(fullPath, Limits.ScenarioCharacters)
                : throw errors.Fatal(namedAt ?? file, $"there is no scenario file {file.File}");
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception))
        {
            throw errors.Fatal(namedAt ?? file, $"cannot read {file.File}: {exception.Message}");
        }

        if (text is null || text.Contains('\0'))
        {
            throw errors.Fatal(
                file,
                text is null
                    ? $"the file is longer than {Limits.ScenarioCharacters} characters, the limit"
                    : "this is not a text file; a scenario is YAML or JSON"
            );
        }

        var document = YamlReader.Read(text, file, errors) ?? new Mapping(file, []);
        var root =
            document as Mapping
            ?? throw errors.Fatal(
                document.Place,
                "a scenario is a set of keys with values, such as 'slots: 1000', with a space after each colon"
            );

        // Editors read the first, and the others hold anchors.
        root = root.Where(entry => entry.Key != "$schema" && !entry.Key.StartsWith("x-", StringComparison.OrdinalIgnoreCase));
        if (root["extends"] is not Scalar { IsNull: false, Text.Length: > 0 } parent)
        {
            return SweepCases.LongForm(root);
        }

        var parentPath = Paths.Resolve(parent.Text, file.Folder);
        extending.Add(fullPath);
        if (extending.Contains(parentPath) || extending.Count > Limits.ExtendsDepth)
        {
            throw errors.Fatal(
                parent.Place,
                extending.Contains(parentPath)
                    ? $"'extends' goes round in a circle: {string.Join(" → ", extending.Append(parentPath).Select(Path.GetFileName))}"
                    : $"'extends' goes more than {Limits.ExtendsDepth} files deep, the limit"
            );
        }

        var inherited = Read(
            parentPath,
            new Place(Paths.ForDisplay(parentPath), Path.GetDirectoryName(parentPath) ?? parentPath),
            parent.Place,
            extending,
            errors
        );
        var merged = (Mapping)Overrides.Merge("", inherited.Without("name").Without("description"), root.Without("extends"), errors);
        return SweepCases.LongForm(new Mapping(root.Place, merged.Entries));
    }
}
