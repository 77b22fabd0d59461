namespace Wpmec.Sim.Tests;

internal sealed class RecordedGainTests : StudySandbox
{
    private const string Small =
        "slots: 40\nseed: 5\ndevices: {count: 4, initial_energy: 20%}\naccess_points: {count: 3}\nscheduler: harvest-then-transmit\n";
    private const string Replay = "channel={type: trace, file: '@/out/runs/0/gains.csv'}";

    [TestCase("")]
    [TestCase("channel: {type: rayleigh, range: 4 m}")]
    [TestCase("channel: jakes\ntiming: {channel_updates: 4}")]
    [TestCase("channel: jakes\ntiming: {channel_updates: 3}\nnetwork: {estimation_error: 3 dB}")]
    public void Replaying_recorded_gains_gives_the_same_results(string more)
    {
        RunStudy(Small + more, ["record=[gains]"]);

        RunStudy(Small + more, [Replay.Replace("@", Folder), "record=[gains]"], "replay");

        Assert.That(Number(Table("out/runs.csv")[0]["offloaded_bits"]), Is.Positive);
        Assert.That(Read("replay/runs.csv"), Is.EqualTo(Read("out/runs.csv")));
        Assert.That(Read("replay/runs/0/gains.csv"), Is.EqualTo(Read("out/runs/0/gains.csv")));
        Assert.That(Table("out/runs.csv")[0]["fingerprint"], Is.EqualTo(Run(Small + more).Fingerprint));
    }

    [TestCase("access_points: {count: 2, antennas: 3}")]
    [TestCase("access_points: [{antennas: 3, beam: steered}, {count: 1}]\ntiming: {channel_updates: 2}\nnetwork: {estimation_error: 3 dB}")]
    public void Replaying_recorded_vectors_gives_the_same_results(string more)
    {
        var yaml = "slots: 20\ndevices: {count: 4, initial_energy: 5%}\narrivals: {scale: 50}\nscheduler: fo\nchannel: jakes\n" + more;
        RunStudy(yaml, ["record=[gains]"]);

        RunStudy(yaml, [Replay.Replace("@", Folder), "record=[gains]"], "replay");

        Assert.That(new[] { "offloaded_bits", "harvested_j" }.Select(name => Number(Table("out/runs.csv")[0][name])), Is.All.Positive);
        Assert.That(Read("replay/runs.csv"), Is.EqualTo(Read("out/runs.csv")));
        Assert.That(Read("replay/runs/0/gains.csv"), Is.EqualTo(Read("out/runs/0/gains.csv")));
    }

    [Test]
    public void A_steered_channel_is_recorded_as_its_controls_left_it_with_a_warning()
    {
        const string Yaml = """
            slots: 2
            access_points: {positions: [[0, 0]]}
            devices: {positions: [[2, 2]]}
            channel: {type: fixed, uplink_gain: 0, downlink_gain: 0, surface: {position: [2, 0], elements: 1}}
            scheduler: {type: trace, file: turn.csv, first_index: 0}
            """;
        Write("turn.csv", "slot,action,element,value\n1,phases,0,3.141592653589793");

        RunStudy(Yaml, ["record=[gains]"]);

        Assert.That(
            Table("out/runs/0/gains.csv").Select(row => Number(row["downlink_real"])),
            Is.EqualTo(new[] { 2.5e-4, -2.5e-4 }).Within(1e-15)
        );
        Assert.That(Load(Yaml, "record=[gains]").Warnings, Has.One.Contains("cannot replay the run"));
        Assert.That(Load(Yaml).Warnings.Concat(Load(Small, "record=[gains]").Warnings), Has.None.Contains("cannot replay the run"));
    }

    [Test]
    public void A_replay_at_another_number_of_draws_is_warned_of()
    {
        RunStudy(Small + "channel: jakes\ntiming: {channel_updates: 4}", ["record=[gains]"]);

        Assert.That(Load(Small, Replay.Replace("@", Folder)).Warnings, Has.One.Contains("recorded with timing.channel_updates at 4"));
    }
}
