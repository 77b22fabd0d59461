using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Wpmec.Sim.Studies;

internal enum SearchStatus
{
    Found,
    AtLimit,
    NotMonotone,
    NeverHolds,
    NoEffect,
    Failed,
}

/// <summary>A value that was tried.</summary>
/// <param name="Shown">In the unit of its range.</param>
/// <param name="Value">In SI units.</param>
/// <param name="Holds">Whether the conditions held.</param>
/// <param name="UnstableRuns">Of its replications.</param>
/// <param name="UnclearRuns">Likewise.</param>
/// <param name="Means">Of each of <see cref="SearchResults.Metrics"/>.</param>
internal sealed record SearchStep(double Shown, double Value, bool Holds, int UnstableRuns, int UnclearRuns, double?[] Means)
{
    /// <summary>Its replications; 0 in older results.</summary>
    public int Runs { get; init; }

    /// <summary>For each mean, the replications that have a value; empty in older results.</summary>
    public int[] Counts { get; init; } = [];

    public Estimate Of(int metric) => new(Means[metric], null, null, null) { Count = Counts.ElementAtOrDefault(metric), Total = Runs };
}

/// <summary>What the search found at one sweep point.</summary>
/// <param name="Choices">The point.</param>
/// <param name="Scheduler">As in runs.csv.</param>
/// <param name="Range">The range of the key that was varied; null if none has an effect here.</param>
/// <param name="Status">How it ended.</param>
/// <param name="Note">What a user must know of that.</param>
/// <param name="Steps">In the order in which they were tried.</param>
internal sealed record SearchAnswer(
    int[] Choices,
    string Scheduler,
    SearchRange? Range,
    SearchStatus Status,
    string Note,
    IReadOnlyList<SearchStep> Steps
)
{
    public SearchStep? Best { get; init; }

    public SearchStep? Low { get; init; }

    public SearchStep? High { get; init; }
}

/// <summary>A finished search, and its files in a result folder.</summary>
internal sealed record SearchResults(SearchQuestion Question, IReadOnlyList<Metric> Metrics, IReadOnlyList<SearchAnswer> Answers)
{
    private static readonly JsonSerializerOptions Stored = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutFormulas } },
    };

    /// <summary>Tells searches apart that end at the same runs.</summary>
    [JsonIgnore]
    public string Identity => JsonSerializer.Serialize(this, Stored);

    public static SearchResults Read(JsonElement stored) => stored.Deserialize<SearchResults>(Stored) ?? throw new JsonException();

    public void WriteTo(Utf8JsonWriter json) => JsonSerializer.Serialize(json, this, Stored);

    public void WriteAnswers(StudyResults results, CsvWriter csv)
    {
        csv.Header([.. ResultTables.AxisNames(results), "scheduler", "key", "value", "low", "high", "steps", "status", "note"]);
        foreach (var answer in Answers)
        {
            Identify(results, answer, csv)
                .Numbers(answer.Best?.Value, answer.Low?.Value, answer.High?.Value, answer.Steps.Count)
                .Text(OptionInfo.Word(answer.Status), answer.Note)
                .EndRow();
        }
    }

    public void WriteSteps(StudyResults results, CsvWriter csv)
    {
        string[] columns = ["scheduler", "key", "value", "holds", "unstable_runs", "unclear_runs"];
        string[] counts = ["runs", .. Metrics.Select(ResultTables.CountName)];
        csv.Header([.. ResultTables.AxisNames(results), .. columns, .. Metrics.Select(metric => metric.Name + "_mean"), .. counts]);
        foreach (var (answer, step) in Answers.SelectMany(answer => answer.Steps, (answer, step) => (answer, step)))
        {
            Identify(results, answer, csv)
                .Numbers(step.Value)
                .Text(step.Holds ? "true" : "false")
                .Numbers([step.UnstableRuns, step.UnclearRuns, .. step.Means, step.Runs, .. step.Counts.Select(count => (double?)count)])
                .EndRow();
        }
    }

    private static CsvWriter Identify(StudyResults results, SearchAnswer answer, CsvWriter csv) =>
        csv.Text(ResultTables.AxisCells(results, answer.Choices)).Text(answer.Scheduler, answer.Range?.Key ?? "");

    /// <summary>A metric is stored by its name, title and unit, without the function that computes it.</summary>
    private static void LeaveOutFormulas(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.PropertyType.IsAssignableTo(typeof(Delegate))))
        {
            property.ShouldSerialize = (_, _) => false;
        }
    }
}
