using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Tests;

/// <summary>Extends a run's table by a field of each form, which no codec, client or recording knows by name.</summary>
internal sealed class FieldTableTests : Sandbox
{
    private const string Small = "slots: 2\ndevices: {count: 3}\naccess_points: {count: 2}\n";

    private static readonly Dimension Axis = new("axis", _ => 2);

    private static readonly Field<Slot> Heat = new("heat_k", "K", "") { Shape = [Dimension.Device] };

    private static readonly Field<Slot>[] Seen =
    [
        Heat,
        new("omens", "", "")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Word,
            Words = ["sun", "rain"],
            Get = (_, words) => words.AddRange(1, 0),
        },
        new("draft", "", "") { Form = FieldForm.Decision, Nested = slot => slot.Index == 1 ? Planned(slot.Network) : null },
    ];

    private static readonly Field<Decision>[] Chosen =
    [
        new("ring_at_s", "s", "") { IsOptional = true },
        new("ring_on", "", "")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Word,
            Words = ["sun", "rain"],
        },
        new("thrust", "", "") { Shape = [Dimension.Ap, Axis] },
        new("bursts", "", "")
        {
            Form = FieldForm.Records,
            Action = "burst",
            MayRepeat = true,
            Columns =
            [
                new("device", "", "") { Kind = DatumKind.Device },
                new("duration_s", "s", "") { RecordedAs = "duration" },
                new("from_s", "s", "") { IsOptional = true },
            ],
        },
    ];

    /// <summary>The values of <see cref="Chosen"/> in slot 0, and in slot 1, where every client returns the draft.</summary>
    private static readonly double[][] Expected =
    [
        [302, 1, 0, 0, 0, 0, 0],
        [double.NaN, 1, 1, 3, 2, 4, 2, 0.5, double.NaN, 2, 0.25, 0.125],
    ];

    [Test]
    public void Python_sees_and_decides_them()
    {
        Write(
            "mine.py",
            """
            import wpmec
            def decide(slot):
                if slot.draft:
                    assert slot.draft.thrust.tolist() == [[1, 2], [3, 4]] and slot.draft.bursts[0] == (2, 0.5)
                    return slot.draft
                decision = wpmec.Decision()
                decision.ring_at_s, decision.ring_on = slot.heat_k[2], slot.omens
                return decision
            wpmec.serve(decide)
            """
        );

        Assert.That(Decisions($"{{type: external, command: ['{Needs.Python()}', mine.py]}}"), Is.EqualTo(Expected));
    }

    [Test]
    public void Octave_sees_and_decides_them()
    {
        ExternalTests.NeedOctave();
        Write(
            "mine.m",
            """
            1;
            function decision = decide(slot)
                decision = slot.draft;
                if isempty(decision)
                    decision = struct('ring_at_s', slot.heat_k(3), 'ring_on', {slot.omens});
                else
                    assert(isequal(decision.thrust, [1, 2; 3, 4]) && decision.bursts(1).device == 3);
                end
            end
            wpmec_serve(@decide);
            """
        );

        Assert.That(
            Decisions("{type: external, transport: socket, command: [octave-cli, --norc, --no-history, mine.m]}"),
            Is.EqualTo(Expected)
        );
    }

    [Test]
    public void They_are_replayed_and_recorded()
    {
        const string Trace = """
            slot,action,device,ap,frequency,power,duration,share,start,rate,reflect,split,cause,ring_at_s,ring_on,axis,thrust,from_s,wake
            0,compute,0,,0,,,,,,,,,,,,,,
            0,ring_at_s,,,,,,,,,,,,302,,,,,
            0,ring_on,,,,,,,,,,,,,rain,,,,
            0,ring_on,,,,,,,,,,,,,sun,,,,
            1,compute,0,,0,,,,,,,,,,,,,,
            1,ring_on,,,,,,,,,,,,,rain,,,,
            1,thrust,,0,,,,,,,,,,,,0,1,,
            1,thrust,,1,,,,,,,,,,,,0,3,,
            1,thrust,,0,,,,,,,,,,,,1,2,,
            1,thrust,,1,,,,,,,,,,,,1,4,,
            1,burst,2,,,,0.5,,,,,,,,,,,,
            1,burst,2,,,,0.25,,,,,,,,,,,0.125,
            """;

        // Loading tries the scheduler with the standard table, which has no place for that trace.
        Write("d.csv", "slot,action,device,frequency\n0,compute,0,0\n1,compute,0,0");
        Assert.That(Decisions("{type: trace, file: d.csv}", Trace), Is.EqualTo(Expected));
        Assert.That(File.ReadAllLines(PathOf("decisions.csv")), Is.EqualTo(Trace.Split('\n')));
        Assert.That(Table("devices.csv").Select(row => Number(row["heat_k"])), Is.EqualTo(new[] { 300, 301, 302, 300, 301, 302 }));
    }

    private static Decision Planned(Network network)
    {
        var plan = new Decision(network.Devices.Count);
        Chosen[1].Put(plan, network, [1]);
        Chosen[2].Put(plan, network, [1, 3, 2, 4]);
        Chosen[3].Put(plan, network, [2, 0.5, double.NaN]);
        Chosen[3].Put(plan, network, [2, 0.25, 0.125]);
        return plan;
    }

    private List<double[]> Decisions(string scheduler, string trace = "")
    {
        var builder = new RunBuilder(Settings($"{Small}scheduler: {scheduler}"), 1);
        Write("d.csv", trace);
        var (network, decisions) = (builder.Network, new List<double[]>());
        network.Fields = Chosen.Aggregate(Seen.Aggregate(network.Fields, (table, one) => table.With(one)), (table, one) => table.With(one));
        using var setup = builder.Build();
        var watched = new Observed.Deciding(
            (slot, decision) =>
            {
                Heat.Put(slot, network, [300, 301, 302]);
                setup.Scheduler.Model.Decide(slot, decision);
                var numbers = new List<double>();
                Array.ForEach(Chosen, one => one.AppendTo(numbers, decision, network));
                decisions.Add([.. numbers]);
            }
        );
        using var recorder = new Recorder(Folder, "", new RecordingRequest([Series.Devices, Series.Decisions], new EventRange()), setup);
        new SimulationRun(setup with { Scheduler = new("watched", watched) }, recorder).Run();
        recorder.Finish();
        return decisions;
    }
}
