namespace Wpmec.Sim.Tests;

internal sealed class FailedRunTests : StudySandbox
{
    private const string Scenario = """
        slots: 5
        devices: {count: 2, initial_energy: 1 mJ}
        access_points: {count: 1}
        record: [slots, devices, events, decisions, gains]
        sweep:
          scheduler: [{type: trace, file: d.csv}, lco]
        """;

    [Test]
    public void A_failed_run_keeps_its_recordings_apart_until_it_succeeds()
    {
        WriteDecisions(hertz: 1e12);
        for (var attempt = 0; attempt < 2; attempt++)
        {
            Assert.That(RunStudy(Scenario).Failures, Has.Count.EqualTo(1));
            Assert.That(Table("out/failed/0/slots.csv").Select(row => row["slot"]), Is.EqualTo((string[])["0", "1", "2"]));
            Assert.That(Read("out/failed/0/decisions.csv").TrimEnd().Split('\n')[^1], Does.StartWith("3,compute,1,,1000000000000,"));
            Assert.That(Table("out/failed/0/gains.csv"), Has.Count.EqualTo(4 * 2));
            Assert.That(() => System.Text.Json.JsonElement.Parse(Read("out/failed/0/trace.json")), Throws.Nothing);
            Assert.That(RecordedRun.Read(PathOf("out/failed/0")), Is.Null);
            Assert.That(Directory.GetDirectories(PathOf("out/runs")).Select(Path.GetFileName), Is.EqualTo((string[])["1"]));
        }

        WriteDecisions(hertz: 1e6);
        Assert.That(RunStudy(Scenario).Failures, Is.Empty);
        Assert.That(PathOf("out/failed"), Does.Not.Exist);
        Assert.That(Table("out/runs/0/slots.csv"), Has.Count.EqualTo(5));
    }

    [Test]
    public void The_failing_slot_shows_the_decision_and_the_rule()
    {
        WriteDecisions(hertz: 1e12);
        var reason = RunStudy(Scenario).Failures.Values.Single();

        Assert.That(ExplainHint.SlotOf(reason), Is.EqualTo(3));
        Assert.That(Explain(run: 0, slot: 3), Does.Contain("frequency 1000 GHz").And.Contain(reason).And.Contain("fails just as"));
        Assert.That(Explain(run: 0, slot: 2), Does.Not.Contain("fail").And.Not.Contain("warning"));
        Assert.That(() => Explain(run: 0, slot: 4), Throws.TypeOf<InputException>().With.Message.EndsWith("so explain slot 3"));

        WriteDecisions(hertz: 1e6);
        Assert.That(Explain(run: 0, slot: 3), Does.Contain("it no longer fails in slot 3"));
    }

    [TestCase("1/2", Description = "The other shard is missing, so there are no tables.")]
    [TestCase(null)]
    [Category("Slow")]
    [Platform(Exclude = "Win")]
    public void The_command_in_the_message_works_as_it_stands(string? shard)
    {
        WriteDecisions(hertz: 1e12);
        Write("s.yaml", Scenario.Replace("[{type: trace, file: d.csv}, lco]", "[lco, {type: trace, file: d.csv}]"));
        string[] sharding = shard is null ? [] : ["--shard", shard];

        var told = Wpmec(["run", "s.yaml", "--no-report", "--out=-it's $(touch oops) `x` é", .. sharding]).Exited(1).Error;

        string After(string words) => told.Split(words)[1].Split('\n')[0];
        Environment["PATH"] = $"{Path.GetDirectoryName(Repository.Program)}:{System.Environment.GetEnvironmentVariable("PATH")}";
        var explained = Shell.Run("sh", ["-c", After("To see that slot: ")], Folder, Environment).Succeeded();
        Assert.That(explained.Output, Does.Contain("The run failed here:").And.Not.Contain("warning"));
        Assert.That(Table(Path.Combine(After("Recorded until then: "), "slots.csv")), Has.Count.EqualTo(3));
        Assert.That(PathOf("oops"), Does.Not.Exist);
    }

    [TestCase(@"results\a", @"results\a")]
    [TestCase(@"my results\it's", "\"my results\\it's\"")]
    [TestCase("$it's", "'$it''s'")]
    public void A_folder_is_quoted_for_windows(string folder, string quoted) =>
        Assert.That(ExplainHint.ForShell(folder, 1, 2, isWindows: true), Is.EqualTo($"wpmec explain {quoted} --run 1 --slot 2"));

    private void WriteDecisions(double hertz) =>
        Write("d.csv", FormattableString.Invariant($"slot,action,device,frequency\n0,compute,0,0\n3,compute,1,{hertz}\n4,compute,0,0\n"));
}
