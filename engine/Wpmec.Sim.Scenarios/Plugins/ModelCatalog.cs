namespace Wpmec.Sim.Scenarios;

/// <summary>The models that a scenario can name: the bundled ones, and those of its own plugins.</summary>
internal sealed class ModelCatalog
{
    private static readonly Lazy<List<Plugin>> Bundled = new(() =>
        Plugin
            .FilesAt(Path.Combine(AppContext.BaseDirectory, "plugins"))
            .ConvertAll(file => Plugin.Load(file, isOptimised: true, isOutside: false))
    );

    private readonly List<ModelInfo> models = [.. Bundled.Value.SelectMany(plugin => plugin.Models)];
    private readonly List<Plugin> outside = [];

    /// <summary>Loads plugins, each named at some place, and reports those that fail.</summary>
    public ModelCatalog(IEnumerable<Scalar> paths, Errors errors, bool isOptimised = true)
    {
        foreach (var path in paths)
        {
            try
            {
                Plugin.FilesAt(Paths.Resolve(path.Text, path.Place.Folder)).ForEach(file => Add(file, isOptimised));
            }
            catch (InputException error)
            {
                errors.Add(path.Place, error);
            }
            catch (Exception exception) when (TextFile.IsReadFailure(exception))
            {
                errors.Add(path.Place, $"cannot read the plugin: {exception.Message}");
            }
        }
    }

    public IReadOnlyList<Plugin> OutsidePlugins => outside;

    public IEnumerable<ModelInfo> All => ModelKind.All.SelectMany(Of);

    public IEnumerable<ModelInfo> Of(ModelKind kind) =>
        models.Where(model => model.Kind == kind).OrderBy(model => model.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Starts loading the bundled plugins on another core. An error shows when they are first used.</summary>
    public static void Preload() => Task.Run(() => Bundled.Value);

    public ModelInfo? Find(ModelKind kind, string name) => models.Find(model => model.Kind == kind && model.Name.Is(name));

    private void Add(string file, bool isOptimised)
    {
        if (outside.Concat(Bundled.Value).Any(plugin => plugin.Source == file))
        {
            return;
        }

        var added = Plugin.Load(file, isOptimised);
        outside.Add(added);
        foreach (var model in added.Models)
        {
            if (Find(model.Kind, model.Name) is { } other)
            {
                throw new InputException(
                    $"two plugins declare the {model}: {Paths.ForDisplay(other.Plugin.Source)} and {Paths.ForDisplay(file)}; rename one"
                );
            }

            models.Add(model);
        }
    }
}
