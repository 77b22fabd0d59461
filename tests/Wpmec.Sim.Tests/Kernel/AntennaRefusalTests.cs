using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>Bad beams, controls and channels, and what their authors are told.</summary>
internal sealed class AntennaRefusalTests : AntennaBench
{
    private const string Steered = """
        access_points: {positions: [[1, 1]], antennas: 2}
        channel: {flight: {max_speed: 5}, surface: {position: [2, 2], elements: 2, phase_bits: 1}}
        """;

    [TestCase(2, "", "have 0 weights; it takes 1 to 2 beams")]
    [TestCase(2, "1", "have 1 weights")]
    [TestCase(2, "1 0 0", "have 3 weights")]
    [TestCase(2, "1 0 0 0 0 0", "have 6 weights")]
    [TestCase(2, "1 1", "sum to 2; they must sum to 1")]
    [TestCase(2, "0 0", "sum to 0;")]
    [TestCase(2, "0.6 0.79", "sum to 0.9841;")]
    [TestCase(2, "1 NaN", "sum to NaN;")]
    [TestCase(2, "1e200 0", "sum to Infinity;")]
    [TestCase(1, "0.6 0.8", "have 2 weights")]
    [TestCase(1, "2", "sum to 4;")]
    public void Beams(int antennas, string weights, string message) =>
        Assert.That(
            Failure(() =>
                Bench($"access_points: {{antennas: {antennas}}}", (_, decision) =>
                    Beam(decision, [.. Numbers(weights).Select(real => new Complex(real, 0))])
                )
            ),
            Does.StartWith("scheduler 'test', slot 0: ").And.Contain("AP 0").And.Contain(message)
        );

    [TestCase("0,beam,,,,1,0,0,1,0", "a beam is for WPT window 1, but the decision has 1")]
    [TestCase("0,beam,,,,0,0,2,1,0", "AP 0 has 2 antennas, so its beams and antennas count from 0 to 1")]
    [TestCase("0,beam,,,,0,2,0,1,0", "AP 0 has 2 antennas")]
    [TestCase("0,beam,,,,0,0,0,0.6,0\n0,beam,,,,0,0,0,0.8,0", "two weights for one antenna")]
    [TestCase("0,beam,,,,0,0,1,0,-0.5", "sum to 0.25")]
    public void Beams_in_a_trace(string rows, string message)
    {
        Write("d.csv", $"slot,action,ap,power,duration,window,beam,antenna,real,imaginary\n0,wpt,0,1,1,,,,,\n{rows}\n");
        var settings = Changed("access_points: {antennas: 2}\nscheduler: {type: trace, file: d.csv}");

        Assert.That(Failure(() => _ = new Observed(settings, decide: null)), Does.Contain(message));
    }

    [TestCase("velocity", "3 4.001", "the control velocity: AP 0 flies at 5.00080004 m/s, and max_speed is 5 m/s")]
    [TestCase("velocity", "1.7e308 1.7e308", "flies at Infinity m/s")]
    [TestCase("velocity", "0 -1.01", "AP 0 would end the slot at [1, -0.01], outside the area of 10 m × 10 m")]
    [TestCase("velocity", "1", "the control velocity has 1 values; it takes 2")]
    [TestCase("velocity", "", "the control velocity has 0 values")]
    [TestCase("velocity", "NaN NaN", "the control velocity has NaN as its value 0")]
    [TestCase("phases", "0 Infinity", "the control phases has Infinity as its value 1")]
    [TestCase("phases", "0 1", "element 1 has the phase 1; with 1 phase_bits it must be a multiple of 3.14159265")]
    [TestCase("speed", "1", "the channel has no control 'speed'; it has velocity, phases")]
    public void Controls(string name, string values, string message) =>
        Assert.That(
            Failure(() => Bench($"{Steered}", (_, decision) => decision.SetControl(name, Numbers(values)))),
            Does.StartWith("scheduler 'test', slot 0: ").And.Contain(message)
        );

    [Test]
    public void Controls_may_be_at_their_limits()
    {
        double[] place = [];
        Bench($"slots: 3\n{Steered}", (slot, decision) =>
        {
            place = [.. slot.Observed("ap_xy_m")];
            decision.SetControl("velocity", slot.Index == 0 ? [3, 4] : [-place[0], 0]);
            decision.SetControl("phases", -Math.PI, 3 * Math.Tau);
        });

        Assert.That(place, Is.EqualTo([0, 5]).Within(1e-12));
    }

    [Test]
    public void A_channel_has_only_the_fields_that_it_declares()
    {
        string Told(string changes, Action<Slot, Decision> decide) => Failure(() => Bench($"{changes}", decide));

        Assert.That(
            Told("", (_, decision) => decision.SetControl("velocity", 0, 0)),
            Does.Contain("'velocity', but channel 'fixed' has none")
        );
        Assert.That(Told("", (slot, _) => slot.Observed("ap_xy_m")), Does.Contain("no observation 'ap_xy_m'; it has none"));
        Assert.That(Told(Steered, (slot, _) => slot.Observed("place")), Does.Contain("it has ap_xy_m, device_xy_m, uplink_direct"));
        Assert.That(Told(Steered, (slot, _) => slot.ObservedComplex("ap_xy_m")), Does.Contain("'ap_xy_m' is real"));
    }

    [Test]
    public void A_channel_of_gains_alone_cannot_serve_antennas() =>
        Assert.That(
            () => new Observed(Changed("access_points: {antennas: 2}"), (_, _) => { }, channel: _ => new Faulty("")),
            Throws.TypeOf<InputException>().With.Message.Contains("no vectors (IVectorChannel); set access_points.antennas to 1")
        );

    [Test]
    public void An_amplitude_must_have_a_finite_power(
        [Values(double.NaN, 1e200)] double amplitude,
        [Values("uplink", "downlink")] string direction
    )
    {
        VectorOfPair Of(string name) =>
            (draw, device, _) => [1e-3, name == direction && draw == 1 && device == 1 ? new(0, amplitude) : Complex.Zero];

        Assert.That(
            Failure(() =>
                Bench(
                    $"slots: 2\naccess_points: {{antennas: 2, beam: steered}}\ndevices: {{count: 2}}",
                    (_, _) => { },
                    Of("uplink"),
                    Of("downlink")
                )
            ),
            Does.StartWith($"channel 'test', slot 1: device 1, AP 0: the {direction} gain is").And.Contain("must be finite")
        );
    }

    [TestCase("check", "check broke")]
    [TestCase("steer", "steer broke")]
    [TestCase("observe", "observe broke")]
    [TestCase("observation", "the observation dial has NaN as its value 0")]
    [TestCase("negative power", "its controls cost -1 W")]
    [TestCase("no power", "its controls cost NaN W")]
    [TestCase("gain", "the uplink gain is NaN")]
    public void A_steered_channel_that_misbehaves_gets_the_blame(string fault, string message) =>
        Assert.That(Failure(() => Turn(new Faulty(fault))), Does.StartWith("channel 'test', slot 0: ").And.Contain(message));

    [TestCase("two words", "axis", 1, "needs a name of its own")]
    [TestCase("upload", "axis", 1, "must not have the name of an action")]
    [TestCase("knob", "slot", 1, "for each axis")]
    [TestCase("knob", "axis", 0, "lengths of at least 1")]
    [TestCase("knob", "device", 2, "the network's own")]
    [TestCase("knob", "axis", int.MaxValue, "the limit")]
    public void A_control_must_be_declared_soundly(string name, string axis, int length, string message) =>
        Assert.That(
            () => Turn(new Faulty("") { Controls = [new(name, "", "A control.", (axis, length))] }),
            Throws.TypeOf<InputException>().With.Message.Contains(message)
        );

    [Test]
    public void A_steered_channel_may_give_gains_alone() => Near(Turn(new Faulty(""))["offloaded_bits"], 2);

    private static double[] Numbers(string text) => [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Number)];

    private Observed Turn(Faulty channel) =>
        new(
            Changed(""),
            (slot, decision) =>
            {
                decision.SetControl("knob", 3 * slot.Observed("dial")[0]);
                decision.Upload(0, 0, 1e-3, 1);
            },
            channel: _ => channel
        );

    /// <summary>Its knob is the gain in millionths.</summary>
    private sealed class Faulty(string fault) : ISteeredChannel
    {
        private double knob = 1;

        public IReadOnlyList<ChannelField> Controls { get; init; } = [new("knob", "", "The gain.")];

        public IReadOnlyList<ChannelField> Observations => [new("dial", "", "The knob's value.")];

        public double Watts =>
            fault switch
            {
                "negative power" when knob > 1 => -1,
                "no power" => double.NaN,
                _ => 0,
            };

        public void Draw(long slot, Span<double> uplink, Span<double> downlink) =>
            uplink[0] = downlink[0] = fault == "gain" && knob > 1 ? double.NaN : 1e-6 * knob;

        public string? Check(string control, ReadOnlySpan<double> values, double seconds) => Unless<string?>("check", null);

        public bool Steer(string control, ReadOnlySpan<double> values, double seconds) => Unless("steer", (knob = values[0]) > 0);

        public void Observe(string observation, double seconds, Span<double> values) =>
            values[0] = fault == "observation" ? double.NaN : Unless("observe", knob);

        private T Unless<T>(string place, T value) => fault == place ? throw new InvalidOperationException($"{place} broke") : value;
    }
}
