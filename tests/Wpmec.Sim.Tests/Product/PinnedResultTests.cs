using System.IO.Compression;
using System.Runtime.InteropServices;
using Rows = System.Collections.Generic.List<System.Collections.Generic.Dictionary<string, string>>;

namespace Wpmec.Sim.Tests;

/// <summary>Holds the kernel to the results and recordings in tests/fixtures/pinned. A number may move by a billionth of its column's largest.</summary>
internal sealed class PinnedResultTests : Sandbox
{
    private const string Replay = "scheduler: {type: trace, file: then/decisions.csv}";

    private static readonly string Fixture = Repository.PathOf("tests/fixtures/pinned");

    private static IEnumerable<string> Names =>
        Directory.GetFiles(Fixture, "*.yaml").Select(file => Path.GetFileNameWithoutExtension(file)).Order();

    // These were decided before priced planned for single tasks, so only their replays still hold.
    private static IEnumerable<string> NamesWithUnchangedRules =>
        Names.Except(["priced-binary-redrawn", "priced-deadlines-downloads", "priced-whole-plain"]);

    [TestCaseSource(nameof(Names))]
    public void The_pinned_decisions_give_the_pinned_results(string name) => Compare(name, isReplay: true);

    [TestCaseSource(nameof(NamesWithUnchangedRules))]
    public void The_scheduler_gives_the_pinned_results(string name)
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.ProcessArchitecture != Architecture.X64)
        {
            Assert.Ignore("Other systems round differently, and a last bit can change a decision.");
        }

        Compare(name, isReplay: false);
    }

    private static double NumberOrNaN(string cell) => cell.Length == 0 ? double.NaN : Number(cell);

    private static void Agree(string what, IEnumerable<double> now, IEnumerable<double> then, double scale = 0) =>
        Assert.That(now, Is.EqualTo(then).Within(1e-9 * then.Where(double.IsFinite).Append(scale).Max()), what);

    /// <summary>How an activity is cut into rows is no result, so each is summed over its slot.</summary>
    private static SortedDictionary<string, double[]> Activities(Rows events) =>
        new(
            events
                .GroupBy(row =>
                    $"{row["event"]} in slot {row["slot"]}, AP {row["ap"]}, device {row["device"]} {row.GetValueOrDefault("place")}"
                )
                .Select(rows => KeyValuePair.Create(rows.Key, Sums([.. rows])))
                .Where(activity => activity.Value[0] > 1e-6 || activity.Value[1] > 1e-15 || activity.Value[2] > 1e-12)
                .ToDictionary(),
            StringComparer.Ordinal
        );

    /// <summary>Bits, energy, time, and the mean time of the energy or the bits. For a battery, the energy is the mean level.</summary>
    private static double[] Sums(Rows rows)
    {
        static double Of(Dictionary<string, string> row, string column) => row[column].Length == 0 ? 0 : Number(row[column]);
        if (rows[0]["event"] == "battery")
        {
            var area = rows.Zip(rows.Skip(1), (a, b) =>
                (Of(b, "start_s") - Of(a, "start_s")) * (Of(a, "energy_j") + Of(b, "energy_j")) / 2
            );
            return [0, area.Sum() / (Of(rows[^1], "start_s") - Of(rows[0], "start_s")), 1, 0];
        }

        var weight = rows.Exists(row => Of(row, "energy_j") > 0) ? "energy_j" : "bits";
        return
        [
            rows.Sum(row => Of(row, "bits")),
            rows.Sum(row => Of(row, "energy_j")),
            rows.Sum(row => Of(row, "end_s") - Of(row, "start_s")),
            rows.Sum(row => Of(row, weight) * (Of(row, "start_s") + Of(row, "end_s")) / 2) / rows.Sum(row => Of(row, weight)),
        ];
    }

    private void Compare(string name, bool isReplay)
    {
        using (var zip = ZipFile.OpenRead(Path.Combine(Fixture, "results.zip")))
        {
            foreach (var entry in zip.Entries.Where(entry => entry.FullName.StartsWith(name + "/", StringComparison.Ordinal)))
            {
                entry.ExtractToFile(Write($"then/{entry.Name}", ""), overwrite: true);
            }
        }

        var yaml = File.ReadAllText(Path.Combine(Fixture, name + ".yaml"));
        var scenario = Load(isReplay ? yaml[..yaml.IndexOf("scheduler:", StringComparison.Ordinal)] + Replay : yaml);
        var request = new RecordingRequest([Series.Slots, Series.Devices, Series.Events], new EventRange { FirstSlot = 20, Slots = 12 });
        var now = Directory.CreateDirectory(PathOf("now")).FullName;
        var metrics = RunPlan.Of(scenario)[0].Execute(setup => new Recorder(now, "", request, setup), null, default);

        using var all = Assert.EnterMultipleScope();
        var pinned = Table("then/runs.csv").Single();

        // What is left or wasted is a difference, so its rounding is that of the totals.
        double Scale(string column) =>
            column.EndsWith("_bits", StringComparison.Ordinal) ? Number(pinned["arrived_bits"]) / 1000
            : column.EndsWith("_j", StringComparison.Ordinal) ? Number(pinned["spent_j"]) / 1000
            : 0;
        foreach (var (column, cell) in pinned.Where(cell => Metric.IndexOf(cell.Key) >= 0))
        {
            Agree(column, [metrics[column] ?? double.NaN], [NumberOrNaN(cell)], Scale(column));
        }

        foreach (var file in new[] { "slots.csv", "devices.csv" })
        {
            var (then, rows) = (Table($"then/{file}"), Table($"now/{file}"));

            // A replay publishes none of the scheduler's own series.
            foreach (var column in then[0].Keys.Where(column => !isReplay || file == "slots.csv" || rows[0].ContainsKey(column)))
            {
                Agree(
                    $"{column} in {file}",
                    rows.Select(row => NumberOrNaN(row[column])),
                    then.Select(row => NumberOrNaN(row[column])),
                    Scale(column)
                );
            }
        }

        var (before, after) = (Activities(Table("then/events.csv")), Activities(Table("now/events.csv")));
        Assert.That(after.Keys, Is.EqualTo(before.Keys));
        foreach (var (k, what) in new[] { "bits", "energy", "duration", "time" }.Index())
        {
            Agree($"the events' {what}", after.Values.Select(sums => sums[k]), before.Values.Select(sums => sums[k]));
        }
    }
}
