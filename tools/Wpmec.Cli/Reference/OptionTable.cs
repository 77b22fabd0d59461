using System.Text;

namespace Wpmec.Cli;

/// <summary>Declared options as rows of text, for <c>wpmec plugins</c> and the reference.</summary>
internal static class OptionTable
{
    public static readonly string[] Header = ["key", "default", "unit", "allowed", "meaning"];

    public static IEnumerable<OptionInfo> ScenarioKeys => OptionInfo.Of(typeof(StudySettings)).Concat(OptionInfo.Of(typeof(RunSettings)));

    public static IEnumerable<string[]> Rows(IEnumerable<OptionInfo> options, string prefix = "")
    {
        foreach (var option in options.Where(option => prefix.Length == 0 || !IsTableOption(option)))
        {
            var item = option.TakesPositionFile ? typeof(PositionFile) : OptionInfo.ItemType(option.Type) ?? option.Type;
            var isRecord = OptionInfo.IsRecord(item);
            var allowed =
                item.IsEnum ? string.Join(", ", OptionInfo.Words(item))
                : item == typeof(bool) ? "true, false"
                : item == typeof(RandomValue) ? $"{option.Range()}; it may be random"
                : option.Range();
            yield return
            [
                prefix + option.Key,
                isRecord ? "" : DefaultOf(option, prefix),
                Units.Symbol(option.Declared.Unit),
                allowed,
                option.Declared.Help,
            ];
            foreach (var row in isRecord ? Rows(OptionInfo.Of(item), $"{prefix}{option.Key}.") : [])
            {
                yield return row;
            }
        }
    }

    public static string Reference(ModelCatalog catalog)
    {
        var text = new StringBuilder(
            """
            # Keys and models

            This page lists every key that a scenario can hold. It is the output of `wpmec schema --markdown`.
            A bare number is in the unit shown, but you can also [write other units](files.md#units).
            Every model also takes [`depends_on`](protocol.md#stored-results).

            ## Scenario keys

            """.ReplaceLineEndings("\n")
        );
        AppendTable(text, ScenarioKeys);
        text.Append("\n## Table options\n\nThese may stand beside the `file` of every bundled model, of `positions` and of `mobility`.\n");
        AppendTable(text, OptionInfo.Of(typeof(TableOptions)));
        foreach (var kind in ModelKind.All)
        {
            text.Append("\n## ").Append(kind.Key).Append('\n');
            var described = new List<ModelInfo>();
            foreach (var model in catalog.Of(kind).OrderBy(model => model.Options.Count))
            {
                // Options that a model shares with one before it are given once.
                var shared = described.FindLast(other =>
                    other.Options.Count > 1 && other.OptionsType.IsAssignableFrom(model.OptionsType) && other.OptionsType != typeof(object)
                );
                text.Append("\n### `")
                    .Append(model.Name)
                    .Append("`\n\n")
                    .Append(model.Help)
                    .Append(shared is null ? "\n" : $" It takes the options of `{shared.Name}`.\n");
                AppendTable(text, model.Options.Where(option => shared?.Declares(option.Key) != true && !IsTableOption(option)));
                described.AddRange(shared?.OptionsType == model.OptionsType ? [] : [model]);
            }
        }

        return text.ToString();
    }

    private static bool IsTableOption(OptionInfo option) => option.Property.DeclaringType == typeof(TableOptions);

    private static string DefaultOf(OptionInfo option, string prefix) =>
        option switch
        {
            { IsRequired: true } => "required",
            _ when option.Type == typeof(ModelChoice) => prefix.Length == 0 ? ModelKind.ForKey(option.Key)!.DefaultModel : "none",
            { Default: null } => "none",
            _ => YamlWriter.Flow(Describer.ByPath.Describe(option.Default)),
        };

    private static void AppendTable(StringBuilder text, IEnumerable<OptionInfo> options)
    {
        var rows = Rows(options).Select(row => (string[])[$"`{row[0]}`", .. row[1..]]).ToList();
        foreach (var row in rows.Count == 0 ? [] : rows.Prepend([.. Header.Select(_ => "---")]).Prepend(Header))
        {
            text.Append(row == Header ? "\n| " : "| ").AppendJoin(" | ", row.Select(cell => cell.Replace("|", "\\|"))).Append(" |\n");
        }
    }
}
