using System.Text.RegularExpressions;
using static Wpmec.Sim.Tests.FeatureMix;

namespace Wpmec.Sim.Tests;

/// <summary>Under every feature, a bundled scheduler makes valid decisions or is refused with the reason.</summary>
internal sealed class FeatureTests : Sandbox
{
    private static readonly string[] Schedulers = [.. RandomScenarios.Schedulers.Union(["lodco", "edf", "equal-share", "earliest-finish"])];
    private static readonly string[] Uploaders = [.. Schedulers.Except(["lco"])];

    [Test]
    public void A_scheduler_is_refused_for_a_stated_reason_or_keeps_every_rule(
        [ValueSource(nameof(Schedulers))] string scheduler,
        [Values("slot_end", "any_time")] string at
    )
    {
        var random = new Random(13);
        var working = 0;
        var runs = 0;
        while (runs < 50)
        {
            var (yaml, reasons) = Mix(random, scheduler, at);
            if (reasons.Count > 0)
            {
                Assert.That(string.Join('\n', Refusal(yaml)), Does.Match(string.Join('|', reasons)), yaml);
                continue;
            }

            // The kernel fails a run at the first decision that breaks a rule.
            runs++;
            Assert.That(() => working += Run(yaml)[Metric.Throughput] > 0 ? 1 : 0, Throws.Nothing, yaml);
        }

        Assert.That(working, Is.AtLeast(15), "Doing nothing is valid too, so enough of the runs must do work.");
    }

    [Test]
    [Category("Slow")]
    public void A_scheduler_keeps_every_rule_under_the_receiver_keys_that_it_accepts([ValueSource(nameof(Schedulers))] string scheduler)
    {
        var (random, runs, working) = (new Random(27), 0, 0);
        while (runs < 60)
        {
            var (yaml, reasons) = Mix(random, scheduler, random.Pick("slot_end", "any_time"));
            if (reasons.Count > 0)
            {
                continue;
            }

            yaml = runs++ % 2 == 0 ? yaml : Reacting(yaml);
            var keys = RandomScenarios.ReceiverKeys(random).Where(Accepts).Select(key => key.Replace("points.0.", "points.")).ToArray();
            Assert.That(
                () => working += Run(yaml, keys)[Metric.Throughput] > 0 ? 1 : 0,
                Throws.Nothing,
                $"{yaml}\n{string.Join(' ', keys)}"
            );
        }

        Assert.That(working, Is.AtLeast(15), "Doing nothing is valid too, so enough of the runs must do work.");

        bool Accepts(string key)
        {
            var feature = key.Replace(".0.", ".");
            var row = Handling.Of.GetValueOrDefault(feature) ?? Handling.Of.GetValueOrDefault(feature.Split('=')[0]);
            return row is null || row.By.HasFlag(Handling.PlannerOf(scheduler));
        }
    }

    [Test]
    [Category("Slow")]
    public void A_scheduler_keeps_every_rule_under_the_keys_of_tasks_and_servers([ValueSource(nameof(Schedulers))] string scheduler)
    {
        var (random, runs, working) = (new Random(29), 0, 0);
        while (runs < 60)
        {
            var (yaml, reasons) = Mix(random, scheduler, random.Pick("slot_end", "any_time"));
            if (reasons.Count > 0 || yaml.Contains("saturated"))
            {
                continue;
            }

            yaml = runs++ % 2 == 0 ? yaml : Reacting(yaml);

            // At their usual V, the paper's schedulers wait for backlogs that deadlines and buffers take away.
            string[] keys = [.. ServerKeys(random), .. scheduler is "proposed" or "fo" ? ["scheduler.V=1e-4"] : Array.Empty<string>()];
            Assert.That(
                () => working += Run(yaml, keys)[Metric.Throughput] > 0 ? 1 : 0,
                Throws.Nothing,
                $"{yaml}\n{string.Join(' ', keys)}"
            );
        }

        Assert.That(working, Is.AtLeast(15), "Doing nothing is valid too, so enough of the runs must do work.");
    }

    [Test]
    public void A_rate_margin_trades_power_for_fewer_losses([ValueSource(nameof(Uploaders))] string scheduler)
    {
        var options = scheduler == "lodco" ? ", V: 1e-9, drop_cost: 50 ms, min_energy: 1e-6, max_energy: 1e-4" : "";
        var yaml = $$"""
            slots: 400
            access_points: {count: 2}
            devices: {count: 1, max_cpu_frequency: 0, stop_when_done: true, offloading: binary, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-3, downlink: 1e-2}
            ambient: {type: uniform, max: 50 mW}
            arrivals: {type: constant, bits: 1000}
            scheduler: {type: {{scheduler}}{{options}}}
            """;
        var (plain, careful) = (Run(yaml), Run(yaml, "network.rate_margin=3 dB"));
        double Outage(int decibels) =>
            Run(yaml, "network.estimation_error=3 dB", $"network.rate_margin={decibels} dB")[Metric.OutageRatio]!.Value;

        Assert.That(careful[Metric.OutageRatio], Is.Zero);
        Assert.That(careful[Metric.Throughput], Is.Positive.And.AtLeast(0.9 * plain[Metric.Throughput]!.Value));
        Assert.That(
            careful["delay_mean_s"],
            Is.AtMost(1.5 * plain["delay_mean_s"]!.Value),
            "An upload that ignores the margin leaves a rest."
        );
        Assert.That(Outage(6), Is.LessThan(Outage(0) / 2));
    }

    [Test]
    public void A_reacting_edf_keeps_every_rule()
    {
        var (random, reacting) = (new Random(26), 0);
        for (var trial = 0; trial < 300; trial++)
        {
            var yaml = Mix(random, "edf", "any_time").Yaml.Replace("type: edf", "type: edf, react: true");
            Observed run = null!;

            Assert.That(() => run = Observe(yaml), Throws.Nothing, yaml);
            Assert.That(LogAudit.Violations(run), Is.Empty, yaml);
            reacting += run.Of(Phase.Decide).Exists(call => call.Causes.HasFlag(WakeCauses.Done)) ? 1 : 0;
        }

        Assert.That(reacting, Is.AtLeast(75), "Enough of the runs must complete tasks within a slot.");
    }

    [Test]
    public void A_reacting_edf_is_valid_on_other_hardware(
        [Values("access_points.duplex=full", "devices.compute_while_sending=false", "devices.restart_level=5 uJ", "network.rate_margin=3")]
            string change
    )
    {
        var random = new Random(26);
        for (var trial = 0; trial < 100; trial++)
        {
            var yaml = Mix(random, "edf", "any_time").Yaml;

            Assert.That(() => Run(yaml, "scheduler.react=true", change), Throws.Nothing, yaml);
        }
    }

    [Test]
    public void The_table_in_the_docs_says_what_validation_does()
    {
        var table = File.ReadLines(Repository.PathOf("docs/reference/schedulers.md"))
            .SkipWhile(line => !line.StartsWith("| Setting", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries))
            .ToList();
        var names = table[0][1..].Select(cell => cell.Trim('`')).ToList();
        Assert.That(names, Is.EquivalentTo(Schedulers));
        Assert.That(table, Has.Count.AtLeast(15));

        foreach (var row in table.Skip(2))
        {
            var settings = Regex.Matches(row[0], "`(.+?)`").Select(match => match.Groups[1].Value).ToArray();
            Assert.That(names.Select(name => Verdict(name, settings)), Is.EqualTo(row[1..]), row[0]);
        }
    }

    private static string Reacting(string yaml) =>
        yaml.Replace("type: edf", "type: edf, react: true").Replace("type: earliest-finish", "type: earliest-finish, react: true");

    private string Verdict(string scheduler, string[] settings)
    {
        try
        {
            Load($"{{access_points: {{count: 2}}, devices: {{count: 2, stop_when_done: true}}, scheduler: {scheduler}}}", settings);
            return "yes";
        }
        catch (InputException)
        {
            return "no";
        }
    }
}
