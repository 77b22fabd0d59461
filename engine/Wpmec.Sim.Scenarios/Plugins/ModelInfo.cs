using System.Reflection;

namespace Wpmec.Sim.Scenarios;

/// <summary>The option that every model has without declaring it.</summary>
internal sealed record Dependencies
{
    public const string Key = "depends_on";

    [Option(Key, "All the files that the model reads other than through its options. Stored runs are reused while they stay the same.")]
    public IReadOnlyList<DataFile> Files { get; init; } = [];
}

/// <summary>A model that a plugin declares.</summary>
internal sealed class ModelInfo
{
    private static readonly Type[] OtherOptionTypes =
    [
        typeof(DataFile),
        typeof(ExternalCommand),
        typeof(Position),
        typeof(RandomValue),
        typeof(System.Text.Json.JsonElement),
    ];

    private readonly ConstructorInfo constructor;
    private readonly bool[] takesContext;

    /// <exception cref="InputException">The class does not keep the contract.</exception>
    public ModelInfo(Type type, ModelAttribute declared, Plugin plugin)
    {
        (Name, Help, Plugin) = (declared.Name, declared.Help, plugin);
        Kind = Array.FindAll(ModelKind.All, kind => kind.Contract.IsAssignableFrom(type)) is [var kind]
            ? kind
            : throw Broken(type, "must implement exactly one of IScheduler, IChannel, IArrivals, IHarvester, IAmbient and IMetric");
        constructor =
            type.IsVisible && !type.IsAbstract && !type.ContainsGenericParameters && type.GetConstructors() is [var only]
                ? only
                : throw Broken(type, "must be a public class with one public constructor");
        var parameters = Array.ConvertAll(constructor.GetParameters(), parameter => parameter.ParameterType);
        takesContext = Array.ConvertAll(parameters, parameter => parameter == typeof(RunContext));
        OptionsType = Array.FindAll(parameters, parameter => parameter != typeof(RunContext)) switch
        {
            [] => typeof(object),
            [var options] when options.GetConstructor(Type.EmptyTypes) is not null => options,
            _ => throw Broken(type, "may take only a RunContext and one options record, which needs a constructor without parameters"),
        };
        if (Kind == ModelKind.Harvester && takesContext.Contains(true))
        {
            throw Broken(type, "is a harvester, so it cannot take a RunContext");
        }

        // A model keeps an option of its own whose key the simulator came to add later.
        var (own, common) = (OptionInfo.Of(OptionsType), Kind == ModelKind.Arrivals ? OptionInfo.Of(typeof(ArrivalOptions)) : []);
        Options = [.. own, .. common.Where(added => added.Key == "scale" || !Array.Exists(own, option => option.Key.Is(added.Key)))];
        IsOnDemand = type.IsAssignableTo(typeof(IOnDemand));
        CheckOptions(type, Options, ["type", "label"], depth: 0);
    }

    public ModelKind Kind { get; }

    public string Name { get; }

    public string Help { get; }

    public Plugin Plugin { get; }

    public Type OptionsType { get; }

    public IReadOnlyList<OptionInfo> Options { get; }

    public bool IsOnDemand { get; }

    public bool RunsCommand => Options.Any(option => option.Type == typeof(ExternalCommand));

    /// <summary>Whether it stands for an object in the Python interpreter that started the simulator.</summary>
    public bool IsPython => Name == "python" && !Plugin.IsOutside;

    public bool Declares(string key) => Options.Any(option => option.Key.Is(key));

    public object Create(object options, RunContext? context) =>
        constructor.Invoke(
            BindingFlags.DoNotWrapExceptions,
            binder: null,
            Array.ConvertAll(takesContext, isContext => isContext ? context : options),
            culture: null
        );

    public override string ToString() => $"{Kind.Noun} '{Name}'";

    private static void CheckOptions(Type model, IEnumerable<OptionInfo> options, List<string> takenKeys, int depth)
    {
        foreach (var option in options)
        {
            var type = option.Type;
            while (OptionInfo.ItemType(type) is { } item)
            {
                type = item;
            }

            if (takenKeys.Exists(key => key.Is(option.Key)) || option.Key.Contains('.'))
            {
                throw Broken(model, $"declares the option '{option.Key}', which is taken or has a dot; choose another key");
            }

            takenKeys.Add(option.Key);
            var isRecord = OptionInfo.IsRecord(type) && type.GetConstructor(Type.EmptyTypes) is not null && depth < 8;
            if (!option.Property.CanWrite || !(isRecord || ScalarReader.CanRead(type) || OtherOptionTypes.Contains(type)))
            {
                throw Broken(
                    model,
                    $"declares the option '{option.Key}', which must have {{ get; init; }} and be a double, "
                        + "int, long, bool, string, enum, DataFile, options record or IReadOnlyList of these"
                );
            }

            CheckOptions(model, isRecord ? OptionInfo.Of(type) : [], [], depth + 1);
        }
    }

    private static InputException Broken(Type type, string rule) => new($"the model class {type.Name} {rule}");
}
