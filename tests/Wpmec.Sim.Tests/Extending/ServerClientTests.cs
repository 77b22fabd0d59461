using System.Text.Json;

namespace Wpmec.Sim.Tests;

/// <summary>Programs in other languages place, serve and drop tasks just as the written trace does.</summary>
internal sealed class ServerClientTests : CloudSandbox
{
    private const string Trace = "{type: trace, file: plan.csv, length: 4}";

    [TestCase("[0, 1, 1; 2, 1, 0; 3, 0, NaN]", "Rows")]
    [TestCase("struct('id', {0, 2, 3}, 'ap', {1, 1, 0}, 'server', {1, [], NaN})", "Structs")]
    [Category("Slow")]
    public void Octave_counts_indexes_from_1_and_leaves_ids_alone(string placements, string form)
    {
        // Rows cannot say 'cloud', so that task is placed in a second call at the same instant.
        ExternalTests.NeedOctave();
        Write(
            "mine.m",
            $$"""
            1;
            function decision = decide(slot)
                decision = struct();
                if slot.slot == 0 && isempty(slot.causes)
                    assert([slot.tasks.id; slot.tasks.device; slot.tasks.server], [0 1 2 3; 1 1 1 2; 0 0 0 0]);
                    assert([slot.tasks.deadline_s], Inf(1, 4));
                    decision.placements = {{placements}};
                    decision.wake_at_s = 0;
                elseif slot.slot == 0
                    assert([slot.tasks.server], [1 0 1 0]);
                    decision.placements = struct('id', 1, 'ap', 1, 'server', 'cloud');
                    decision.speeds = [1, 250e6];
                    decision.uploads = [1, 1, 0.001, 0.003];
                elseif slot.slot == 1
                    assert({slot.offloaded_tasks.server}, {1, 'cloud', 1});
                    assert({slot.offloaded_tasks.place}, {'edge', 'cloud', 'edge'});
                    decision.dropped_tasks = slot.tasks(1).id;
                elseif slot.slot == 2
                    assert([slot.ended_tasks(1:2).id; slot.ended_tasks(1:2).ap], [3 1; 0 1]);
                end
            end
            wpmec_serve(@decide);
            """
        );
        var octave = "{type: external, transport: socket, command: [octave-cli, --norc, --no-history, mine.m]}";
        Write("octave.yaml", Scenario.Replace(Trace, octave));
        Wpmec("run", "octave.yaml", "--no-report", "--out", form).Succeeded();
        Study(Scenario);

        Assert.That(Read($"{form}/runs/0/tasks.csv"), Is.EqualTo(Read("out/runs/0/tasks.csv")));
    }

    [Test]
    public void A_json_client_names_the_cloud_by_its_word()
    {
        string[] requests =
        [
            """{"type": "reset", "layout": true}""",
            """{"placements": [{"id": 1, "ap": 0, "server": "cloud"}], "speeds": [{"id": 1, "cpu_hz": 1e8}], "dropped_tasks": [3], """
                + """ "uploads": [{"device": 0, "ap": 0, "power_w": 0.001, "duration_s": 0.001}]}""",
        ];
        Write("served.yaml", Scenario.Replace("record: [slots, events, tasks]", ""));
        var output = Shell.Finish(StartWpmec("serve", "served.yaml"), string.Join('\n', requests) + "\n").Output;
        var slot = JsonElement.Parse(output.Split('\n', StringSplitOptions.RemoveEmptyEntries)[2]);
        var away = slot.GetProperty("offloaded_tasks").EnumerateArray().Single();

        Assert.That($"{away.GetProperty("id")} {away.GetProperty("server")} {away.GetProperty("place")}", Is.EqualTo("1 cloud cloud"));
        Assert.That(slot.GetProperty("cloud_backlog_cycles").GetDouble(), Is.EqualTo(6e5).Within(1e-3));
        Assert.That(slot.GetProperty("ended_tasks")[0].GetProperty("id").GetInt32(), Is.EqualTo(3));
    }
}
