namespace Wpmec.Sim.Tests;

internal sealed class PlacementTests : Sandbox
{
    [TestCase(1, 1, 0.7071)]
    [TestCase(2, 1, 0.5590)]
    [TestCase(3, 1, 0.5039)]
    [TestCase(4, 1, 0.3536)]
    [TestCase(5, 1, 0.3262)]
    [TestCase(6, 1, 0.2987)]
    [TestCase(7, 1, 0.2749)]
    [TestCase(8, 1, 0.2605)]
    [TestCase(9, 1, 0.2337)]
    [TestCase(10, 1, 0.2185)]
    [TestCase(6, 6, 0.7071)]
    [TestCase(100, 1, 0.0707)]
    [TestCase(400, 1, 0.0354)]
    public void A_covering_reaches_the_known_radius_within_one_percent(int count, double width, double radius)
    {
        var points = Covering.Find(count, new Position(width, 1));
        var probes = from x in Enumerable.Range(0, 301) from y in Enumerable.Range(0, 301) select new Position(width * x / 300, y / 300.0);

        Assert.That(points, Has.Length.EqualTo(count));
        Assert.That(probes.Max(probe => points.Min(probe.DistanceTo)), Is.LessThan(1.01 * radius));
    }

    [Test]
    public void A_grid_has_the_centres_of_its_cells() =>
        Assert.That(
            Placer.Grid(6, new Position(6, 4)),
            Is.EqualTo(new Position[] { new(1, 1), new(3, 1), new(5, 1), new(1, 3), new(3, 3), new(5, 3) })
        );

    [Test]
    public void Uniform_devices_fill_the_area_and_more_of_them_move_nobody()
    {
        var few = new RunBuilder(Settings("network: {area: [20, 5]}\ndevices: [{count: 3}, {count: 2}]"), 1).Place().Devices;
        var many = new RunBuilder(Settings("network: {area: [20, 5]}\ndevices: [{count: 3000}, {count: 2}]"), 1).Place().Devices;

        Assert.That(many[0][..3].Concat(many[1]), Is.EqualTo(few[0].Concat(few[1])).And.Unique);
        Samples.Follow(many[0].Select(at => at.X), x => x / 20);
        Samples.Follow(many[0].Select(at => at.Y), y => y / 5);
    }

    [Test]
    public void Groups_of_access_points_share_one_covering() =>
        Assert.That(
            new RunBuilder(Settings("access_points: [{count: 2}, {count: 3, max_wpt_power: 1}]"), 1)
                .Place()
                .AccessPoints.SelectMany(group => group),
            Is.EqualTo(Covering.Find(5, new Position(10, 10)))
        );
}
