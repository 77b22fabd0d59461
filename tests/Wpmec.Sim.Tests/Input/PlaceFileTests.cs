namespace Wpmec.Sim.Tests;

internal sealed class PlaceFileTests : DataSandbox
{
    private const string BothFiles = "access_points: {positions: {file: a.csv}}\ndevices: {positions: {file: d.csv}}\n";

    /// <summary>A degree of latitude is 110,574 m at the equator, and one of longitude 111,319 m there and 55,800 m at 60°.</summary>
    [TestCase("-0.005,10", "0.005,10", 0, 1105.74)]
    [TestCase("0,179.995", "0,-179.995", 1113.19, 0)]
    [TestCase("60,-0.005", "60,0.005", 558.00, 0)]
    public void Degrees_become_metres_east_and_north(string accessPoint, string device, double east, double north)
    {
        Write("a.csv", "lat,lng\n" + accessPoint);
        Write("d.csv", "Latitude,Longitude\n" + device);
        var network = new RunBuilder(Settings(BothFiles), 1).Network;
        var (from, to) = (network.AccessPoints[0].Position, network.Devices[0].Position);

        Assert.That(new[] { from.X, from.Y, to.X, to.Y }, Is.EqualTo(new[] { 0, 0, east, north }).Within(0.01));
        Assert.That(
            new[] { network.WidthMetres, network.HeightMetres },
            Is.EqualTo(new[] { Math.Max(1, east), Math.Max(1, north) }).Within(0.01)
        );
    }

    [Test]
    public void The_area_follows_each_file_of_a_sweep_unless_it_is_given()
    {
        Write("a.txt", "3 40\n30 4");
        Write("b.txt", "50 60");
        const string Yaml = "devices: {positions: {file: a.txt, columns: {x: 1, y: 2}}}\nsweep: {devices.positions.file: [a.txt, b.txt]}\n";
        IEnumerable<Position> Areas(string yaml) => Load(yaml).Points.Select(point => point.Settings.Network.Area);

        Assert.That(Areas(Yaml), Is.EqualTo(new Position[] { new(30, 40), new(50, 60) }));
        Assert.That(Areas(Load(Yaml).EffectiveYaml), Is.EqualTo(Areas(Yaml)));
        Assert.That(Areas(Yaml + "network: {area: [70, 70]}"), Is.All.EqualTo(new Position(70, 70)));
    }

    [TestCase("x,y\n1,1", "lat,lon\n1,1", "in degrees and others in metres")]
    [TestCase("lat,lon\n1,1", "lat,lon\n144.9,-37.8", "d.csv:2:1: lat: '144.9' is not a latitude")]
    [TestCase("lat,lon\n0,0", "lat,lon\n-37.8,144.9", "too far for a flat map")]
    [TestCase("x,y\n1,1", "x,y,lat,lon\n1,1,1,1", "name one pair with columns")]
    [TestCase("x,y\n1,1", "e,n\n1,1", "its columns are 'e', 'n'; name the right one with columns: {x: …}")]
    public void Unclear_positions_are_refused(string accessPoints, string devices, string message)
    {
        Write("a.csv", accessPoints);
        Write("d.csv", devices);

        Assert.That(Refused(BothFiles), Does.Contain(message));
    }

    [Test]
    public void Points_far_from_the_origin_warn_of_groups_that_are_placed_near_it()
    {
        Write("d.csv", "easting,northing\n500000,4000000\n500020,4000020");

        Assert.That(Warnings("devices: {positions: {file: d.csv}}"), Does.Contain("groups without positions are placed in an area"));
    }

    [Test]
    public void Devices_follow_their_paths_at_every_draw_and_others_stand()
    {
        Write("p.csv", "time,device,x,y\n102,2,5,0\n100,0,1,0\n100.5,2,2,0\n101,0,3,0");
        const string Yaml = """
            slots: 3
            timing: {slot: 1 s, channel_updates: 2}
            access_points: {positions: [[0, 0]]}
            devices: [{count: 1}, {positions: [[7, 0], [9, 9]]}]
            channel: {type: fixed, uplink_gain: 1, mobility: {file: p.csv}}
            """;

        Assert.That(
            Gains(Yaml).Select(gain => 1 / Math.Sqrt(gain)),
            Is.EqualTo(new[] { 1, 7, 2, 2, 7, 2, 3, 7, 3, 3, 7, 4, 3, 7, 5, 3, 7, 5.0 }).Within(1e-12)
        );
        Assert.That(Warnings(Yaml), Does.Contain("no path for 1 of the 3 devices"));
    }

    [Test]
    public void A_path_in_degrees_shares_the_map_of_the_positions_and_their_file_counts_for_reuse()
    {
        Write("p.csv", "time,lat,lon\n0,0.001,0\n1,0.002,0");
        const string Yaml = """
            slots: 2
            timing: {slot: 1 s}
            access_points: {positions: {file: a.csv}}
            devices: {count: 1}
            channel: {type: fixed, uplink_gain: 1, mobility: {file: p.csv}}
            """;
        Write("a.csv", "lat,lon\n-0.001,0");
        var otherKey = RunPlan.Of(Load(Yaml))[0].Key;
        Write("a.csv", "lat,lon\n0,0");

        Assert.That(Gains(Yaml).Select(gain => 1 / Math.Sqrt(gain)), Is.EqualTo(new[] { 110.574, 221.149 }).Within(0.001));
        Assert.That(RunPlan.Of(Load(Yaml))[0].Key, Is.Not.EqualTo(otherKey));
    }

    [TestCase("{file: p.csv}", "somewhere else in line 2; its columns are 'time', 'who', 'x', 'y'; give device_column")]
    [TestCase("{file: p.csv, device_column: who, max_speed: 3}", "either min_speed")]
    [TestCase("{device_column: who}", "either min_speed")]
    public void Unclear_paths_are_refused(string mobility, string message)
    {
        Write("p.csv", "time,who,x,y\n0,a,1,1\n0,b,2,2");

        Assert.That(Refused($"{Network(1, 2)}channel: {{mobility: {mobility}}}"), Does.Contain(message));
    }

    [Test]
    public void The_map_shows_a_path_as_far_as_the_run_goes_also_when_it_is_drawn_again()
    {
        Write("p.csv", "time,x,y\n0,1,1\n1,4,1\n3,4,9");
        Wpmec("run", Write("s.yaml", Network(2, 1) + "channel: {mobility: {file: p.csv}}"), "--out", "out", "--no-report").Succeeded();
        Wpmec("report", "out").Succeeded();
        var layout = ResultReader.Read(PathOf("out")).Layout;

        Assert.That(layout.Devices, Is.EqualTo(new Position[] { new(1, 1) }));
        Assert.That(layout.Paths[0], Is.EqualTo(new Position[] { new(1, 1), new(4, 1), new(4, 5) }));
        Assert.That(Read("out/figures/network-map.svg"), Does.Contain(">paths<"));
    }
}
