namespace Wpmec.Sim.Scenarios;

/// <summary>One of the things that a plugin can be.</summary>
/// <param name="Key">The scenario key that chooses it.</param>
/// <param name="Contract">The interface that it implements.</param>
/// <param name="DefaultModel">The type that a scenario means when it names none.</param>
internal sealed record ModelKind(string Key, Type Contract, string DefaultModel)
{
    public static readonly ModelKind Scheduler = new("scheduler", typeof(IScheduler), "proposed");
    public static readonly ModelKind Channel = new("channel", typeof(IChannel), "rayleigh");
    public static readonly ModelKind Arrivals = new("arrivals", typeof(IArrivals), "uniform");
    public static readonly ModelKind Harvester = new("harvester", typeof(IHarvester), "linear");
    public static readonly ModelKind Ambient = new("ambient", typeof(IAmbient), "none");
    public static readonly ModelKind Metrics = new("metrics", typeof(IMetric), "");

    /// <summary>The kinds of which a run has one.</summary>
    public static readonly ModelKind[] Single = [Scheduler, Channel, Arrivals, Harvester, Ambient];
    public static readonly ModelKind[] All = [.. Single, Metrics];

    /// <summary>What one model of this kind is called.</summary>
    public string Noun => this == Metrics ? "metric" : Key;

    public static ModelKind? ForKey(string key) => Array.Find(Single, kind => kind.Key.Is(key));

    /// <summary>Spells <c>lco</c> out as <c>{type: lco}</c>.</summary>
    public static Node LongForm(Node node) =>
        node is Scalar { Text.Length: > 0, IsNull: false } ? new Mapping(node.Place, [new Entry("type", node.Place, node)]) : node;

    /// <summary>The type that a model's mapping names.</summary>
    public string TypeOf(Node? node) =>
        node is not null && LongForm(node) is Mapping mapping && mapping["type"] is Scalar type ? type.Text.Trim() : DefaultModel;
}
