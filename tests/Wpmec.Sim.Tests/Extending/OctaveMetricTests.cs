using System.Text.Json;

namespace Wpmec.Sim.Tests;

internal sealed class OctaveMetricTests : Sandbox
{
    private const string Sensors = """
        slots: 10
        arrivals: {type: on-demand, task_size: 800}
        devices: {count: 2, battery_capacity: 1 J, initial_energy: 100%}
        scheduler: {type: external, transport: socket, command: [octave-cli, --norc, --no-history, sampler.m]}
        metrics: {type: external, transport: socket, command: [octave-cli, --norc, --no-history, counter.m]}
        """;

    [Test]
    public void Octave_samples_publishes_and_measures()
    {
        ExternalTests.NeedOctave();
        Write(
            "sampler.m",
            """
            1;
            function decision = decide(slot)
                decision = struct('cpu_hz', [0; 1e8], 'samples', 2);
                decision.published = struct('third', 1 / 3, 'pair', [NaN, slot.slot], 'none', [], 'endless', -Inf);
                decision.published.ended = sum([slot.ended_tasks.device]);
            end
            wpmec_serve(@decide);
            """
        );
        Write(
            "counter.m",
            """
            observe = @(rows, slot) [rows; sum([slot.ended_tasks.end_s] - [slot.ended_tasks.arrival_s]), slot.local_bits(2)];
            wpmec_serve(observe, @(rows) struct('wait_s', mean(rows(:, 1)), 'own_bits', sum(rows(:, 2)), 'never', NaN));
            """
        );
        Write("s.yaml", Sensors);

        var run = JsonElement.Parse(Wpmec("run", "s.yaml", "--json", "--no-report").Succeeded().Output).GetProperty("runs")[0];

        // Each slot's sample takes 8 ms, and the next slot's call is told of it.
        double? Value(string name) => JsonSerializer.Deserialize<double?>(run.GetProperty(name));
        Assert.That(
            ((string[])["third", "pair", "ended", "wait_s", "own_bits"]).Select(Value),
            Is.EqualTo([1 / 3.0, 4.5, 2 * 0.9, 0.008, 8000]).Within(1e-10).Percent
        );
        Assert.That(((string[])["none", "endless", "never"]).Select(Value), Is.All.Null);
    }
}
