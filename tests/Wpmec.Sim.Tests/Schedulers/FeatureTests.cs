using System.Text.RegularExpressions;

namespace Wpmec.Sim.Tests;

/// <summary>Under every feature, a bundled scheduler makes valid decisions or is refused with the reason.</summary>
internal sealed class FeatureTests : Sandbox
{
    private static readonly string[] Schedulers = [.. RandomScenarios.Schedulers.Union(["lodco", "edf", "equal-share"])];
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

            yaml = runs++ % 2 == 0 ? yaml : yaml.Replace("type: edf", "type: edf, react: true");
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

    /// <summary>A scenario with all keys drawn, and the keys that the scheduler may name in refusing it.</summary>
    private static (string Yaml, List<string> Reasons) Mix(Random random, string scheduler, string at)
    {
        var (hasCircuit, stops, isAtOnce) = (random.Next(3) == 0, random.Next(4) > 0, random.Next(2) == 0);
        var (error, updates, download) = (random.Pick(0, 0, 4), random.Pick(1, 1, 3), random.Pick(0, 1.5));
        var reasons = new List<string>();
        if (hasCircuit && scheduler is not ("lco" or "priced" or "round-robin" or "max-weight" or "edf" or "equal-share"))
        {
            reasons.Add("circuit_power");
        }

        if (scheduler == "lodco" && !stops)
        {
            reasons.Add("stop_when_done");
        }

        if (scheduler == "harvest-then-transmit" && isAtOnce && (error > 0 || updates > 1))
        {
            reasons.Add("estimation_error or channel_updates");
        }

        var options = scheduler switch
        {
            "lodco" => Invariant(
                $", V: {random.LogUniform(1e-10, 1e-8)}, drop_cost: 50 ms, min_energy: 1e-6, max_energy: {random.LogUniform(1e-5, 2e-4)}"
            ),
            "equal-share" or "edf" => Invariant($", wpt_share: {random.Pick(0, 0.3, 0.5, 0.95, 1)}"),
            _ => "",
        };
        var yaml = Invariant(
            $$"""
            seed: {{random.Next(1000)}}
            slots: 60
            network:
              area: [{{random.Next(1, 12)}}, {{random.Next(1, 12)}}]
              swipt: {{random.Pick("true", "false")}}
              access: {{random.Pick("tdma", "fdma", "noma")}}
              shared_band: {{random.Pick("true", "false")}}
              wpt_sources: {{random.Pick("1", "2", "unlimited")}}
              estimation_error: {{error}}
            timing:
              decision_delay: {{random.Pick(0, 3 * random.NextDouble())}} ms
              switch_time: {{random.Pick(0, 2 * random.NextDouble())}} ms
              download_window: {{download}} ms
              harvest_usable: {{(isAtOnce ? "at_once" : "next_slot")}}
              channel_updates: {{updates}}
            access_points: {count: {{random.Next(1, 4)}}, placement: uniform, cpu_frequency: {{random.Pick("unlimited", "200 MHz")}}}
            devices:{{Group(stops && (scheduler == "lodco" || random.Next(2) == 0))}}{{Group(scheduler == "lodco" || random.Next(4) == 0)}}
            channel: {type: {{random.Pick("rayleigh", "gauss-markov", "fixed")}}, range: {{random.Pick("unlimited", "5")}}}
            ambient: {{random.Pick("none", "constant", "on-off", "{type: uniform, max: 5 mW}")}}
            harvester: {{random.Pick("linear", "logistic", "piecewise")}}
            scheduler: {type: {{scheduler}}{{options}}}
            """
        );
        return (yaml, reasons);

        string Group(bool stopsWhenDone) =>
            Invariant(
                $"""

                  - count: {random.Next(1, 4)}
                    battery_capacity: {random.LogUniform(1e-5, 1e-2)}
                    initial_energy: {random.Pick(0, 40, 100)}%
                    max_cpu_frequency: {random.Pick(0, 5e7, 5e8, 5e8)}
                    max_offload_power: {random.Pick(0, 1e-4, 0.1, 0.1)}
                    result_ratio: {(download > 0 ? random.Pick(0, 0.2) : 0)}
                    deadline: {random.Pick("unlimited", "unlimited", "2 ms", "10 ms", "27 ms")}
                    offloading: {random.Pick("partial", "partial", "binary")}
                    stop_when_done: {(stopsWhenDone ? "true" : "false")}
                    circuit_power: {(hasCircuit ? random.LogUniform(1e-6, 1e-2) : 0)}
                    idle_power: {random.Pick(0, random.LogUniform(1e-6, 1e-3))}
                    arrivals:
                      type: {random.Pick("uniform", "poisson", "bernoulli", "periodic", "saturated")}
                      at: {(at == "any_time" && random.Next(4) > 0 ? at : "slot_end")}
                """
            );
    }
}
