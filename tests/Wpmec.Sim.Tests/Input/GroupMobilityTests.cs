namespace Wpmec.Sim.Tests;

internal sealed class GroupMobilityTests : DataSandbox
{
    private const string Plain = "slots: 3\ntiming: {slot: 1 s}\naccess_points: {positions: [[0, 0]]}\n";

    [Test]
    public void One_group_wanders_as_it_would_under_the_channel_and_the_other_stands()
    {
        var yaml = File.ReadAllText(CasePath("mobility-per-group/scenario.yaml")) + "access_points: {count: 1}\nchannel: fixed";
        var own = Gains(yaml).Chunk(4).ToList();
        var all = Gains(yaml.Replace(", mobility: {max_speed: 2 m/s}", "").Replace("fixed", "{type: fixed, mobility: {max_speed: 2}}"))
            .Chunk(4);

        Assert.That(own.Select(slot => slot[..2]), Is.EqualTo(all.Select(slot => slot[..2])));
        Assert.That(own.Select(slot => slot[0]), Is.Unique);
        Assert.That(own.Select(slot => slot[2..]), Is.All.EqualTo(own[0][2..]));
    }

    [Test]
    public void A_files_devices_count_through_those_that_it_moves()
    {
        Write("own.movements", "0 10 0 2 12 0\n0 20 0");
        Write("common.csv", "time,device,x,y\n0,0,1,0\n2,0,3,0\n0,1,5,0");
        const string Yaml =
            Plain
            + "devices: [{count: 1}, {count: 2, mobility: {file: own.movements}}, {count: 1}]\n"
            + "channel: {type: fixed, uplink_gain: 1, mobility: {file: common.csv}}";

        Assert.That(
            Gains(Yaml).Select(gain => 1 / Math.Sqrt(gain)),
            Is.EqualTo(new[] { 1, 10, 20, 5, 2, 11, 20, 5, 3, 12, 20, 5.0 }).Within(1e-12)
        );
        Assert.That(Gains(Load(Yaml).EffectiveYaml), Is.EqualTo(Gains(Yaml)));
    }

    [Test]
    public void The_bound_declines_a_moving_group() =>
        Assert.That(
            EnergyBound.Compute(new RunBuilder(Settings("devices: [{count: 1}, {count: 1, mobility: {}}]"), 1), default).Reason,
            Does.Contain("mov")
        );

    [Test]
    public void A_channel_that_does_not_follow_is_warned_of()
    {
        Write("g.csv", "slot,device,ap,gain\n0,0,0,1e-3");

        Assert.That(
            Warnings(Plain + "devices: {count: 1, mobility: {}}\nchannel: {type: trace, file: g.csv, repeat: true}"),
            Does.Contain("s.yaml:4:31: channel 'trace' does not follow this mobility")
        );
    }

    [Test]
    public void A_mistake_is_placed_at_its_group() =>
        Assert.That(
            Refused("devices:\n- {count: 1}\n- {mobility: {min_speed: 3}}"),
            Does.StartWith("s.yaml:3:14: mobility.min_speed must be at most")
        );
}
