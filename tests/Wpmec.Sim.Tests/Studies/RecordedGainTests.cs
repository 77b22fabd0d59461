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

    [Test]
    public void A_replay_at_another_number_of_draws_is_warned_of()
    {
        RunStudy(Small + "channel: jakes\ntiming: {channel_updates: 4}", ["record=[gains]"]);

        Assert.That(Load(Small, Replay.Replace("@", Folder)).Warnings, Has.One.Contains("recorded with timing.channel_updates at 4"));
    }
}
