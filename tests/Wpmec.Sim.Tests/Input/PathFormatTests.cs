using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Tests;

internal sealed class PathFormatTests : DataSandbox
{
    private const string Placed = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n";
    private const string Point = "<trkpt lat='0' lon='0'><time>2020-03-01T12:00:00Z</time></trkpt>";

    [TestCase("path-bonnmotion")]
    [TestCase("path-fcd-xml")]
    [TestCase("path-ns2")]
    [TestCase("path-two-fixes-in-a-second")]
    [TestCase("path-without-times")]
    [TestCase("path-gpx", 2e-3 / (1.11229 * 1.11229), 1e-3)]
    public void A_case_gives_its_value_and_so_does_its_effective_scenario(
        string name,
        double joules = 1e-3 * 49 / 36,
        double percent = 1e-10
    )
    {
        var scenario = ScenarioLoader.Load(CasePath($"{name}/scenario.yaml"), new());

        Assert.That(RunPlan.Of(scenario)[0].Execute(null, null, default)["harvested_j"], Is.EqualTo(joules).Within(percent).Percent);
        Assert.That(RunPlan.Of(Load(scenario.EffectiveYaml))[0].Key, Is.EqualTo(RunPlan.Of(scenario)[0].Key));
    }

    [TestCase(Placed + "$ns_ at 1 \"$node_(0) setdest 2 0 2\"\n$ns_ at 3 \"$node_(0) setdest 2 9 1\"", "0,0 0,0 2,0 2,0 2,1")]
    [TestCase("$ns_ at 2 \"$node_(0) setdest 2 9 3\" ;# turns\n$ns_ at 0 \"$node_(0) setdest 9 0 1\"\n" + Placed, "0,0 1,0 2,0 2,3 2,6")]
    [TestCase(Placed + "$ns_ at 0 \"$node_(0) setdest 9 0 1\"\n$ns_ at 2 \"$node_(0) setdest 9 9 0\"", "0,0 1,0 2,0 2,0 2,0")]
    [TestCase(
        Placed + "$ns_ at 2 \"$node_(0) set X_ 7\"\n$ns_ at 2 \"$node_(0) set Y_ 1\"\n$ns_ at 2 \"$node_(0) setdest 0 1 1\"",
        "0,0 0,0 7,1 6,1 5,1"
    )]
    [TestCase("#\n$god_ set-dist 0 1 1\n" + Placed + "$node_(0) set Z_ 4\n$ns_ at 1 \"$god_ set-dist 0 1 2\"", "0,0 0,0 0,0 0,0 0,0")]
    public void An_order_of_ns2_ends_the_one_before_it(string text, string way) =>
        Assert.That(Ways("p.tcl", text), Is.EqualTo(new[] { way }));

    /// <summary>Against a node that is moved in small steps.</summary>
    [Test]
    public void Random_orders_of_ns2_lead_where_stepping_does()
    {
        var (random, text, at, expected) = (new Random(1), new StringBuilder(Placed), new Position(0, 0), new List<Position>());
        var (goal, speed) = (at, 0);
        for (var second = 0; second < 300; second++)
        {
            expected.Add(at);
            if (random.Next(3) == 0)
            {
                (goal, speed) = (new Position(random.Next(10), random.Next(10)), random.Next(4));
                text.Append(FormattableString.Invariant($"$ns_ at {second} \"$node_(0) setdest {goal.X} {goal.Y} {speed}\"\n"));
            }

            var done = at == goal ? 0 : Math.Min(1, speed / at.DistanceTo(goal));
            at = new Position(at.X + done * (goal.X - at.X), at.Y + done * (goal.Y - at.Y));
        }

        Write("p.tcl", text.ToString());
        var path = Settings(Moving("p.tcl")).Paths![0]!;

        Assert.That(expected.Select((point, second) => point.DistanceTo(path.At(second))), Is.All.LessThan(1e-9));
    }

    [TestCase("0 0 0 4 4 0\r\n\r\n0.0 1 2\r\n")]
    [TestCase("#3D\n0 0 0 1 4 4 0 3 9 9 9 9\n0 1 2 1 4 1 2 3 9 9 9 9")]
    [TestCase("#3D\n0 0 0 7 4 4 0 7\n0 1 2 7")]
    public void BonnMotion_has_a_line_for_each_device_in_two_or_three_dimensions(string text)
    {
        using (var packed = new GZipStream(File.Create(PathOf("p.movements.gz")), CompressionMode.Compress))
        {
            packed.Write(Encoding.UTF8.GetBytes(text));
        }

        Assert.That(Ways("p.movements.gz", null, 2), Is.EqualTo(new[] { "0,0 1,0 2,0 3,0 4,0", "1,2 1,2 1,2 1,2 1,2" }));
    }

    [Test]
    public void A_line_of_BonnMotion_may_be_longer_than_a_row_of_a_table() =>
        Assert.That(
            Ways("p.movements", string.Join(' ', Enumerable.Range(0, 20_000).Select(k => $"{k} {k} 1"))),
            Is.EqualTo(new[] { "0,1 1,1 2,1 3,1 4,1" })
        );

    [Test]
    public void The_vehicles_and_persons_of_SUMO_are_devices_that_where_picks_from()
    {
        const string Text = """
            <fcd-export>
              <timestep time="10"><vehicle id="0" x="1" y="1" type="bus"/></timestep>
              <timestep time="12"><vehicle id="0" x="3" y="1" type="bus"/><person id="0" x="5" y="5"/></timestep>
              <timestep time="13"><person id="0" x="5" y="6"/></timestep>
            </fcd-export>
            """;

        Assert.That(Ways("p.xml", Text, 2), Is.EqualTo(new[] { "1,1 2,1 3,1 3,1 3,1", "5,5 5,5 5,5 5,6 5,6" }));
        Assert.That(Ways("p.xml, where: {type: bus}, start: 11", null), Is.EqualTo(new[] { "2,1 3,1 3,1 3,1 3,1" }));
    }

    /// <summary>A ten-thousandth of a degree north of the equator is 11.057 m.</summary>
    [TestCase(
        "p.xml",
        "<!-- <fcd-output.geo value=\"true\"/> --><fcd-export><timestep time='0'><vehicle id='a' x='9' y='0'/></timestep><timestep time='2'><vehicle id='a' x='9' y='0.0001' speed='5.5'/></timestep></fcd-export>"
    )]
    [TestCase(
        "p.gpx",
        "\n<?xml version='1.0'?><gpx xmlns='http://www.topografix.com/GPX/1/1'><metadata><time>2001-01-01T00:00:00Z</time></metadata><trk/><trk><trkseg>"
            + Point
            + "</trkseg><trkseg><trkpt lon='0' lat='0.0001'><ele>3</ele><time>2020-03-01T13:00:02+01:00</time></trkpt></trkseg></trk></gpx>"
    )]
    [TestCase("p.gpx, time_unit: 2 s", "<gpx><trk><trkseg><trkpt lat='0' lon='0'/><trkpt lat='0.0001' lon='0'/></trkseg></trk></gpx>")]
    [TestCase(
        "p.plt",
        "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n0,9,0,49,39744.99,2008-10-23,23:59:59\n0.0001,9,0,49,39745.0,2008-10-24,00:00:01\n"
    )]
    public void Degrees_are_known_for_what_they_are(string file, string text) =>
        Assert.That(Ways(file, text), Is.EqualTo(new[] { "0,0 0,5.529 0,11.057 0,11.057 0,11.057" }));

    [TestCase("p.csv, time_unit: 2 s", "device,x,y\na,0,0\nb,5,5\na,2,0\nb,5,7", "0,0 1,0 2,0 2,0 2,0", "5,5 5,6 5,7 5,7 5,7")]
    [TestCase("p.csv, time_unit: 1 s, missing: skip", "x,y\n0,0\n-,-\n4,0", "0,0 2,0 4,0 4,0 4,0")]
    [TestCase("p.csv, time_unit: 1 s, columns: {x: 1, y: 2}", "0 0\n1 0", "0,0 1,0 1,0 1,0 1,0")]
    [TestCase("p.csv, time_unit: 2 s", "time,x,y\n0,0,0\n2,4,0", "0,0 1,0 2,0 3,0 4,0")]
    [TestCase("p.csv", "time,x,y\n0,0,0\n0,0.5,0\n1,1,0\n1,1.5,0\n2,2,0\n2,2.5,0", "0,0 1,0 2,0 2,0 2,0")]
    public void Rows_may_lack_times_or_share_them(string file, string text, params string[] ways) =>
        Assert.That(Ways(file, text, ways.Length), Is.EqualTo(ways));

    [Test]
    public void An_empty_row_among_steps_is_told()
    {
        Write("p.csv", "x,y\n\n0,0\n1,0\n,\n3,0\n4,0\n\n");

        Assert.That(Load(Moving("p.csv, time_unit: 1 s")).Warnings.Single(), Does.Contain("p.csv:6:1: empty rows and comments"));
    }

    [Test]
    public void Leaving_out_a_second_point_of_one_time_is_told() =>
        Assert.That(
            ScenarioLoader.Load(CasePath("path-two-fixes-in-a-second/scenario.yaml"), new()).Warnings.Single(),
            Does.Contain("drive.csv:5:1: a device has several places at one time")
        );

    [TestCase("p.csv", "x,y\n1,1", "or time_unit, if each row is one step")]
    [TestCase("p.csv, time_unit: 1 ms", "timestamp,x,y\n0,1,1", "name the right one in time_column")]
    [TestCase("p.csv", "time,x,y\n0,0,0\n0,5,5\n1,1,0\n1,6,5\n2,2,0\n2,7,5", "give device_column")]
    [TestCase(
        "p.csv",
        "time,x,y\n0,0,0\n1,1,0\n2,2,0\n3,3,0\n2,2,1\n4,4,1",
        "p.csv:6:1: at this time the device is somewhere else in line 4"
    )]
    [TestCase("p.tcl", "$ns_ at 0 \"$node_(0) setdest 1 1 1\"", "p.tcl:1:1: node 0 has no place to start from")]
    [TestCase("p.tcl", Placed + "$node_($i) set X_ [expr 1 + 1]", "p.tcl:3:1: this is not understood")]
    [TestCase("p.tcl", Placed + "$ns_ at 1 \"$node_(0) se", "p.tcl:3:1: this is not understood")]
    [TestCase("p.tcl", Placed + "$ns_ at 1 \"$node_(0) setdest 1 1 -2\"", "p.tcl:3:34: '-2' is not a number of at least 0")]
    [TestCase("p.movements", "0 1 1\n0 1 1 2 2", "p.movements:2:1: a line needs time, x and y")]
    [TestCase("p.movements", "#3D\n0 1 1 5 2 2", "p.movements:2:1: a line needs time, x, y and z")]
    [TestCase("p.movements", "0 1 1,5", "p.movements:1:5: '1,5' is not a number")]
    [TestCase("p.gpx", "<!DOCTYPE gpx [<!ENTITY e SYSTEM 's.yaml'>]><gpx>&e;</gpx>", "has a DOCTYPE")]
    [TestCase("p.gpx", "<gpx><trk><trkseg>\n" + Point, "damaged or cut short")]
    [TestCase(
        "p.gpx",
        "<gpx><trk><trkseg>" + Point + "\n\n\n\n<trkpt lat='95' lon='0'><time>2020-03-01T12:00:01Z</time></trkpt></trkseg></trk></gpx>",
        "p.gpx:5:"
    )]
    [TestCase("p.gpx", "<gpx><trk><trkseg>" + Point + "<trkpt lat='0' lon='0'/></trkseg></trk></gpx>", "missing: skip")]
    [TestCase("p.gpx", "<gpx><wpt lat='0' lon='0'/></gpx>", "no track")]
    [TestCase("p.xml", "<?xml version='1.0'?><routes/>", "--fcd-output")]
    [TestCase(
        "p.xml",
        "<fcd-export><timestep time='0'><vehicle id='a' x='9' y='0'/></timestep><timestep time='2'><vehicle id='a' x='9' y='0.0001' speed='5.5'/></timestep></fcd-export>",
        "columns: {longitude: x, latitude: y}"
    )]
    public void What_is_unclear_is_refused_at_its_place(string file, string text, string message)
    {
        Write(file.Split(',')[0], text);

        Assert.That(Refused(Moving(file)), Does.Contain(message));
    }

    [TestCase("<a>", 100, "64 levels")]
    [TestCase("text", 300_000, "a million characters")]
    public void XML_is_held_to_limits(string piece, int count, string message)
    {
        Write("p.gpx", "<gpx>" + string.Concat(Enumerable.Repeat(piece, count)));

        Assert.That(Refused(Moving("p.gpx")), Does.Contain(message));
    }

    private static string Moving(string file, int devices = 1) => $"{Network(5, devices)}channel: {{mobility: {{file: {file}}}}}";

    /// <summary>Each device's points in the first five seconds, to a millimetre.</summary>
    private IEnumerable<string> Ways(string file, string? text, int devices = 1)
    {
        if (text is not null)
        {
            Write(file.Split(',')[0], text);
        }

        return new RunBuilder(Settings(Moving(file, devices)), 1).Network.Devices.Select(device =>
            string.Join(
                ' ',
                Enumerable
                    .Range(0, 5)
                    .Select(second => device.PositionAt(second))
                    .Select(at => FormattableString.Invariant($"{at.X:0.###},{at.Y:0.###}"))
            )
        );
    }
}
