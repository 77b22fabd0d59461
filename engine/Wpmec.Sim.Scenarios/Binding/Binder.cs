using System.Reflection;
using System.Text.Json;

namespace Wpmec.Sim.Scenarios;

/// <summary>
/// Turns nodes into options records. A wrong value is reported and leaves the default, so that one pass finds every error.
/// </summary>
internal sealed class Binder(ModelCatalog catalog, Errors errors, NamedFiles files)
{
    private static readonly Mapping NoKeys = new(Node.Nowhere, []);

    // The points of a sweep share most of their nodes, and so can share what is bound from them.
    private readonly Dictionary<(Node, OptionInfo), object?> bound = [];

    /// <summary>The top-level keys under which the last <see cref="Bind"/> found an error.</summary>
    public HashSet<string> FailedKeys { get; } = [];

    /// <summary>Binds the keys of the scenario's root that <typeparamref name="T"/> declares.</summary>
    public T Bind<T>(Mapping root)
    {
        FailedKeys.Clear();
        return (T)Fill(typeof(T), root, path: "");
    }

    public void RefuseUnknownKeys(Mapping mapping, string owner, IReadOnlyList<string> known)
    {
        foreach (var entry in mapping.Entries.Where(entry => entry.HasTwin))
        {
            if (mapping.Entries.First(other => other.Key.Is(entry.Key)) is var first && first.Key != entry.Key)
            {
                errors.Add(entry.Place, entry.Duplicating(first));
            }
        }

        foreach (var entry in mapping.Entries.Where(entry => !known.Any(key => key.Is(entry.Key))))
        {
            var advice =
                entry.Key.Contains(':') ? "put a space after the colon"
                : entry.Key.Contains('.') && known.Any(key => key.Is(entry.Key.Split('.')[0]))
                    ? "dotted keys belong in a sweep or after --set; here, nest the keys"
                : Hints.ForKey(entry.Key) ?? Spelling.Suggest(entry.Key, known);
            errors.Add(entry.Place, $"unknown key {Errors.Quote(entry.Key)}{owner}; {advice}");
        }
    }

    private object Fill(Type type, Mapping mapping, string path)
    {
        var record = Activator.CreateInstance(type)!;
        foreach (var option in OptionInfo.Of(type))
        {
            var node = mapping[option.Key] ?? (option.Type == typeof(ModelChoice) && path.Length == 0 ? NoKeys : null);
            var errorsBefore = errors.Count;
            if (node is not null)
            {
                Assign(record, option, node, path + option.Key);
            }
            else if (option.IsRequired)
            {
                errors.Add(mapping.Place, $"{path}{option.Key} is missing. {option.Declared.Help}");
            }

            if (errors.Count > errorsBefore && path.Length == 0)
            {
                FailedKeys.Add(option.Key);
            }
        }

        return record;
    }

    private void Assign(object record, OptionInfo option, Node node, string path)
    {
        if (
            node is Scalar { Text: [.., '%'] }
            && option.Property.GetCustomAttribute<PercentOfAttribute>() is { } whole
            && Attempt(node, path, () => Quantity.Read(((Scalar)node).Text).In(Unit.Fraction)) is var share
        )
        {
            var amount = (double)(share ?? 0.0) * (double)record.GetType().GetProperty(whole.Property)!.GetValue(record)!;
            node = new Scalar(node.Place, Quantity.Format(share is 1.0 ? amount : Units.Tidy(amount)));
        }

        if (!bound.TryGetValue((node, option), out var value))
        {
            var errorsBefore = errors.Count;
            value = node.IsNull && option.IsNullable ? null : Read(option.Type, option, node, path);
            if (errors.Count > errorsBefore)
            {
                return;
            }

            if (node is not Scalar)
            {
                bound[(node, option)] = value;
            }
        }

        option.Set(record, value);
    }

    private object? Read(Type type, OptionInfo option, Node node, string path) => Attempt(node, path, () => node.IsNull
            || node is Scalar { Text: "", IsQuoted: false }
                ? throw new FormatException("the value is empty; give one, or leave the key out for its default")
            : type == typeof(ModelChoice) ? ReadModel(ModelKind.ForKey(option.Key) ?? ModelKind.Metrics, node, path)
            : type == typeof(RandomValue) ? ReadRandomValue(option, node, path)
            : type == typeof(Mapping) ? AsMapping(node)
            : type == typeof(JsonElement) ? FreeForm.Read(node)
            : type == typeof(DataFile) ? files.ReadFile(ScalarReader.AsScalar(node))
            : type == typeof(ExternalCommand) ? files.ReadCommand(node)
            : type == typeof(Position) ? ReadPosition(option, node, path)
            : node is Mapping file && type == option.Type && option.TakesPositionFile ? ReadPositionFile(file, path)
            : OptionInfo.ItemType(type) is { } item ? ReadList(item, option, node, path)
            : OptionInfo.IsRecord(type) ? ReadRecord(type, AsMapping(node), path)
            : ScalarReader.Read(type, option, ScalarReader.AsScalar(node).Text));

    private object? Attempt(Node node, string path, Func<object?> read)
    {
        try
        {
            return read();
        }
        catch (FormatException exception)
        {
            errors.Add(node.Place, $"{path}: {exception.Message}");
            return null;
        }
    }

    private object ReadRecord(Type type, Mapping mapping, string path)
    {
        RefuseUnknownKeys(mapping, $" in {path}", [.. OptionInfo.Of(type).Select(option => option.Key)]);
        return Fill(type, mapping, path + ".");
    }

    private Array ReadList(Type item, OptionInfo option, Node node, string path)
    {
        var nodes = (node as Sequence)?.Items ?? [node];
        var list = Array.CreateInstance(item, nodes.Count);
        for (var k = 0; k < nodes.Count; k++)
        {
            list.SetValue(Read(Nullable.GetUnderlyingType(item) ?? item, option, nodes[k], node is Sequence ? $"{path}.{k}" : path), k);
        }

        return list;
    }

    private Position ReadPosition(OptionInfo option, Node node, string path) =>
        node is Sequence { Items: [var x, var y] }
            ? new Position(Read(typeof(double), option, x, path) as double? ?? 0, Read(typeof(double), option, y, path) as double? ?? 0)
            : throw new FormatException("expected a pair in brackets, such as [10 m, 5 m]");

    private RandomValue ReadRandomValue(OptionInfo option, Node node, string path)
    {
        var (law, given) = node is Mapping { Entries: [var only] } ? (Array.Find(RandomValue.Laws, only.Key.Is), only.Value) : (null, node);
        var items = (law, given) switch
        {
            (null, Scalar) when node is Scalar => [given],
            (RandomValue.Exponential, Scalar) => [given],
            (RandomValue.Uniform, Sequence { Items.Count: 2 } ends) => ends.Items,
            (RandomValue.Choice, Sequence { Items.Count: > 0 } choices) => choices.Items,
            _ => throw new FormatException("expected a value, {uniform: [a, b]}, {exponential: mean} or {choice: [a, b, …]}"),
        };
        var errorsBefore = errors.Count;
        double[] numbers = [.. items.Select(item => Read(typeof(double), option, item, path) as double? ?? 0)];
        return law is RandomValue.Uniform or RandomValue.Exponential && !Array.TrueForAll(numbers, double.IsFinite)
                ? throw new FormatException($"{law} takes finite values")
            : law == RandomValue.Uniform && numbers[0] > numbers[1] && errors.Count == errorsBefore
                ? throw new FormatException("give the lower end of uniform first")
            : new RandomValue(law, numbers);
    }

    private FilePositions? ReadPositionFile(Mapping mapping, string path)
    {
        var errorsBefore = errors.Count;
        var file = (PositionFile)ReadRecord(typeof(PositionFile), mapping, path);
        try
        {
            return errors.Count == errorsBefore ? file.Read() : null;
        }
        catch (InputException error)
        {
            errors.Add((mapping[error.Option ?? ""] ?? mapping).Place, error);
            return null;
        }
    }

    private ModelChoice? ReadModel(ModelKind kind, Node node, string path)
    {
        var mapping = AsMapping(ModelKind.LongForm(node));
        var typeNode = mapping["type"];
        var name = typeNode is null ? kind.DefaultModel : ScalarReader.AsScalar(typeNode).Text.Trim();
        if (catalog.Find(kind, name) is not { } model)
        {
            errors.Add(
                (typeNode ?? node).Place,
                $"unknown {kind.Noun} type {Errors.Quote(name)}; {Hints.ForModel(kind, name) ?? Spelling.Suggest(name, catalog.Of(kind).Select(known => known.Name))}"
            );
            return null;
        }

        RefuseUnknownKeys(mapping, $" for {model}", ["type", .. model.Options.Select(option => option.Key).Union([Dependencies.Key])]);
        var others = mapping.Where(entry => !OptionInfo.Of(model.OptionsType).Any(own => own.Key.Is(entry.Key)));
        var common = kind == ModelKind.Arrivals ? (ArrivalOptions)Fill(typeof(ArrivalOptions), others, path + ".") : null;
        common = model.IsOnDemand ? common! with { At = ArrivalTime.AnyTime } : common;
        var choice = new ModelChoice(model, Fill(model.OptionsType, mapping, path + "."), common);
        if (mapping[Dependencies.Key] is not null)
        {
            // A model may have an option of that name itself.
            var declared = model.Options.FirstOrDefault(option => option.Key.Is(Dependencies.Key)) is { } own
                ? own.ValueIn(choice.Options) as IReadOnlyList<DataFile>
                : ((Dependencies)Fill(typeof(Dependencies), mapping, path + ".")).Files;
            files.Declare(choice, declared ?? []);
        }

        return choice;
    }

    private static Mapping AsMapping(Node node) =>
        node as Mapping ?? throw new FormatException("expected keys with values, such as {key: value}");
}
