using System.Text;
using Wpmec.Sim.Protocol;

namespace Wpmec.Sim.Tests;

/// <summary>Whatever is done to an input, reading it gives a result or an input error.</summary>
internal sealed class MutationTests : Sandbox
{
    private static readonly string[] Fragments =
    [
        "[",
        "]",
        "{",
        "}",
        ",",
        ":",
        ": ",
        "\"",
        "'",
        "\n",
        "\r",
        "\t",
        " ",
        "- ",
        "&a ",
        "*a",
        "<<: ",
        "#",
        "%",
        "!!",
        "|",
        "? ",
        "\\",
        "\\ud800",
        "\0",
        "µ",
        ";",
        ".",
        "-",
        "=",
        "0",
        "1",
        "1e9",
        "1e308",
        "1e-320",
        "99999999999999999999",
        "null",
        "NaN",
        "true",
        "{}",
        "[]",
        "type",
        "count",
        "label",
        ".0",
        " dB",
        " %",
    ];

    [TestCase("scenarios/examples/mixed-network.yaml")]
    [TestCase("scenarios/examples/energy-latency.yaml")]
    [TestCase("scenarios/timing/harvest-then-transmit.yaml")]
    [TestCase("scenarios/timing/swipt.yaml")]
    [TestCase("plugins/examples/python/scenario.yaml")]
    public void A_mutated_scenario_loads_or_is_refused(string sample) =>
        Mutate(File.ReadAllText(Repository.PathOf(sample)), trials: 700, bytes =>
        {
            var scenario = ScenarioLoader.Load(Write("s.yaml", bytes), new LoadOptions());
            Assert.That(Load(scenario.EffectiveYaml).Points, Has.Count.EqualTo(scenario.Points.Count));
        });

    [TestCase("devices.0.arrivals={type: poisson, scale: 2}")]
    [TestCase("sweep.network.area.1={from: 1 m, to: 3 m, step: 50 cm}")]
    [TestCase("access_points.positions=[[1, 2], [3 m, 4]]")]
    public void A_mutated_override_loads_or_is_refused(string sample) =>
        Mutate(sample, trials: 1000, bytes =>
            Load("network: {area: [5, 5]}\nsweep: {scheduler.type: [lco, fo]}", Encoding.UTF8.GetString(bytes))
        );

    [TestCase(
        "channel: {type: trace, file: t.csv}",
        "slot,device,ap,uplink,downlink_db\n0,0,0,0.001,-20\n0,1,0,0.1,-30\n1,0,0,1e-05,-4\n1,1,0,0.01,-10\n"
    )]
    [TestCase("arrivals: {type: trace, file: t.csv}", "# slot;device;bits\n0;0;1,5\n\"1\";1;900\n")]
    [TestCase(
        "arrivals: {type: log, file: t.csv, size_column: bits}",
        "time,device,bits\n2024-03-01T12:00:00.020Z,a,1\n2024-03-01T12:00:01Z,b,1\n"
    )]
    [TestCase("arrivals: {type: log, file: t.csv, size_column: bits}", "time,device,bits\n0.5,0,1\n7,1,1\n")]
    [TestCase(
        "scheduler: {type: trace, file: t.csv}",
        "slot,action,device,ap,frequency,power,duration\n0,wpt,,0,,1,0.004\n1,upload,1,0,,0,0.004\n1,compute,0,,1,,\n"
    )]
    [Category("Slow")]
    public void A_mutated_trace_runs_or_is_refused(string model, string sample) => Mutate(sample, trials: 1000, bytes =>
        {
            Write("t.csv", bytes);
            try
            {
                Run($"slots: 2\naccess_points: {{count: 1}}\ndevices: {{count: 2}}\n{model}");
            }
            catch (RunFailedException failure) when (failure.InnerException is null)
            {
                throw new InputException("It was read, and breaks the physics.");
            }
        });

    [TestCase(
        "channel: {type: log, file: t.csv, time_column: 1, time_format: '%d.%b.%y %T%z', device_column: 2, gain_column: 3, gain_unit: dB, missing: skip}",
        "1.Mar.24 09:00:00+01,a,-70\n1.Mar.24 09:00:00.5+01,b,-\n1.Mar.24 08:00:01Z,b,-71.5\n"
    )]
    [TestCase("ambient: {type: log, file: t.csv, power_column: [a_mw, 3], where: {k: 1}}", "time;a_mw;b_dbm;k\n0;0,5;-3;1\n1;2;0;1\n")]
    [TestCase("harvester: {type: curve, file: t.csv, input_column: dbm}", "dbm,efficiency\n-20,0\n-10,0.1\n0,0.4\n")]
    [TestCase("channel: {mobility: {file: t.csv}}", "time,device,lat,lon\n0,a,45.1,9.1\n1,a,45.2,9.1\n0,b,45.1,9.2\n")]
    [Category("Slow")]
    public void Mutated_measurements_run_or_are_refused(string model, string sample) => Mutate(sample, trials: 300, bytes =>
        {
            Write("t.csv", bytes);
            Run($"slots: 2\naccess_points: {{count: 1}}\ndevices: {{count: 2}}\n{model}");
        });

    [TestCase("220 mAh at 3.7 V", Unit.Joules)]
    [TestCase("-1_000.5e-2 dBm", Unit.Watts)]
    [TestCase("1.014/mW", Unit.PerWatt)]
    public void A_mutated_quantity_is_finite_or_refused(string sample, Unit unit) =>
        Mutate<FormatException>(Encoding.UTF8.GetBytes(sample), trials: 5000, bytes =>
            Assert.That(double.IsFinite(Quantity.Read(Encoding.UTF8.GetString(bytes)).In(unit)))
        );

    [Test]
    public void Any_double_reads_back_as_it_was_written()
    {
        var random = new Random(4);
        foreach (
            var value in Enumerable
                .Range(0, 5000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64()) * random.Pick(1, -1))
                .Where(double.IsNormal)
        )
        {
            Assert.That(Quantity.Read(Quantity.Format(value)).In(Unit.None), Is.EqualTo(value));
        }
    }

    [TestCase(
        "{\"cpu_hz\": [1, 2], \"wpt\": {\"ap\": 0, \"power_w\": 1, \"duration_s\": 1}, \"uploads\": [{\"device\": 1, \"ap\": 0, \"power_w\": 1, \"duration_s\": 1}], \"s\": [0, 0]}\n"
    )]
    [TestCase("{\"type\": \"ready\", \"protocol\": 1, \"encoding\": \"binary\", \"publish\": [\"a\"]}\n")]
    [TestCase(null)]
    [TestCase(null, true)]
    public void A_mutated_message_is_read_or_refused(string? line, bool hasLayout = false)
    {
        var network = new RunBuilder(Settings("devices: {count: 2}"), 1).Network;
        double[] numbers = hasLayout ? [0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0] : new double[11];
        byte[] sample = line is null
            ? [3, 0, 0, 0, (byte)(8 * numbers.Length), 0, 0, 0, .. numbers.SelectMany(BitConverter.GetBytes)]
            : Encoding.UTF8.GetBytes(line);
        Mutate<ProtocolException>(sample, trials: 5000, bytes =>
        {
            using var stream = new MemoryStream(bytes);
            var wire = new Wire(
                into => stream.Read(into.Span) is > 0 and var count ? count : throw new ProtocolException("ended"),
                _ => { },
                1000
            )
            {
                IsBinary = line is null,
            };
            var payload = wire.Receive(out var kind);
            if (kind == FrameKind.Decision)
            {
                wire.Layout = hasLayout ? new FieldLayout([network]) : null;
                wire.ReadDecision(payload, new Decision(2), [("s", new double[2])]);
            }
            else if (line?.Contains("ready") == true)
            {
                Incoming.ReadReady(Wire.ParseObject(payload));
            }
            else
            {
                JsonReading.ReadDecision(Wire.ParseObject(payload), new Decision(2), network, [("s", new double[2])]);
            }
        });
    }

    private static void Mutate(string sample, int trials, Action<byte[]> read) =>
        Mutate<InputException>(
            Encoding.UTF8.GetBytes(
                string.Join('\n', sample.Split('\n').Where(line => !line.StartsWith("# ", StringComparison.Ordinal) || line.Contains(';')))
            ),
            trials,
            read
        );

    private static void Mutate<TRefusal>(byte[] sample, int trials, Action<byte[]> read)
        where TRefusal : Exception
    {
        var (random, refused) = (new Random(sample.Length), 0);
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = sample.ToList();
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                var (at, from) = (random.Next(bytes.Count + 1), random.Next(sample.Length));
                bytes.RemoveRange(at, Math.Min(random.Pick(0, 0, 1, 1, 4, 15), bytes.Count - at));
                bytes.InsertRange(
                    at,
                    random.Pick(
                        [],
                        [(byte)random.Next(256)],
                        sample[from..Math.Min(sample.Length, from + 20)],
                        Encoding.UTF8.GetBytes(random.Pick(Fragments)),
                        Encoding.UTF8.GetBytes(random.Pick(Fragments))
                    )
                );
            }

            try
            {
                read([.. bytes]);
            }
            catch (TRefusal)
            {
                refused++;
            }
            catch (Exception crash)
            {
                Assert.Fail($"{Encoding.UTF8.GetString([.. bytes])}\n{crash}");
            }
        }

        Assert.That(refused, Is.InRange(trials / 10, trials - 5), "The mutations should lead both ways.");
    }
}
