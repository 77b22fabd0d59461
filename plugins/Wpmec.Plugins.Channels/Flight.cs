namespace Wpmec.Plugins.Channels;

public enum Propulsion
{
    None,
    Quadratic,
    Rotary,
}

/// <summary>The defaults of the rotary wing are those of Zeng, Xu and Zhang (2019).</summary>
public sealed record FlightOptions
{
    [Option("max_speed", "The highest speed.", Unit = Unit.MetresPerSecond, Min = 0, Max = 1e9)]
    public double MaxSpeed { get; init; } = 20;

    [Option("propulsion", "The power that flying takes: none, coefficient·u² at the speed u, or that of a rotary wing.")]
    public Propulsion Propulsion { get; init; }

    [Option("coefficient", "For quadratic propulsion, the power at 1 m/s in watts.", Min = 0)]
    public double Coefficient { get; init; } = 4.825;

    [Option("blade_power", "A rotary wing's blade profile power when it hovers (P0).", Unit = Unit.Watts, Min = 0)]
    public double BladeWatts { get; init; } = 79.8563;

    [Option("induced_power", "Its induced power when it hovers (Pi).", Unit = Unit.Watts, Min = 0)]
    public double InducedWatts { get; init; } = 88.6279;

    [Option("tip_speed", "The speed of its blades' tips (U).", Unit = Unit.MetresPerSecond, Above = 0)]
    public double TipSpeed { get; init; } = 120;

    [Option("induced_velocity", "Its mean induced velocity when it hovers (v0).", Unit = Unit.MetresPerSecond, Above = 0)]
    public double InducedVelocity { get; init; } = 4.03;

    [Option("drag", "The c of its parasite power c·u³, in kg/m.", Min = 0)]
    public double Drag { get; init; } = 0.009242625;
}

/// <summary>Access points that fly. A velocity holds until the end of its slot, and each slot begins with a hover.</summary>
internal sealed class Flight(FlightOptions options, Network network) : ISteering
{
    private const double Tolerance = 1e-7;

    // Where each was at the time since which the velocities hold. Those are all along x, and then all along y.
    private readonly Position[] starts = [.. network.AccessPoints.Select(accessPoint => accessPoint.Position)];
    private readonly double[] velocities = new double[2 * network.AccessPoints.Count];
    private double since;

    public ChannelField Control { get; } =
        new(
            "velocity",
            "m/s",
            "The velocity of each access point along x and y, until the slot's end.",
            ("ap", network.AccessPoints.Count),
            ("axis", 2)
        )
        {
            Min = -options.MaxSpeed,
            Max = options.MaxSpeed,
            Moves = "ap_xy_m",
        };

    public IEnumerable<ChannelField> Observations =>
        [
            Positions("ap_xy_m", "Where each access point is.", ("ap", starts.Length)),
            Positions("device_xy_m", "Where each device was at the last draw.", ("device", network.Devices.Count)),
        ];

    public double Watts => Enumerable.Range(0, starts.Length).Sum(j => WattsAt(SpeedOf(velocities, j)));

    /// <summary>Those of the channel's path loss.</summary>
    public Position[] Devices { get; set; } = [];

    /// <summary>Writes the positions at the instant of a draw.</summary>
    public void Locate(long draw, Position[] positions)
    {
        var update = draw % network.Timing.ChannelUpdates;
        if (update == 0)
        {
            MoveTo(network.Timing.SlotSeconds);
            Array.Clear(velocities);
            since = 0;
        }

        for (var j = 0; j < starts.Length; j++)
        {
            positions[j] = At(j, update * network.Timing.ChannelSeconds);
        }
    }

    public string? Check(ReadOnlySpan<double> values, double seconds)
    {
        var (left, slack) = (network.Timing.SlotSeconds - seconds, Tolerance * Math.Max(network.WidthMetres, network.HeightMetres));
        for (var j = 0; j < starts.Length; j++)
        {
            var (speed, from) = (SpeedOf(values, j), At(j, seconds));
            var (x, y) = (from.X + values[j] * left, from.Y + values[starts.Length + j] * left);
            if (speed > options.MaxSpeed * (1 + Tolerance))
            {
                return FormattableString.Invariant($"AP {j} flies at {speed:G9} m/s, and max_speed is {options.MaxSpeed} m/s");
            }

            if (speed > 0 && (x < -slack || y < -slack || x > network.WidthMetres + slack || y > network.HeightMetres + slack))
            {
                return FormattableString.Invariant(
                    $"AP {j} would end the slot at [{x:G9}, {y:G9}], outside the area of {network.WidthMetres} m × {network.HeightMetres} m"
                );
            }
        }

        return null;
    }

    /// <summary>The gains follow at the next draw.</summary>
    public bool Steer(ReadOnlySpan<double> values, double seconds)
    {
        MoveTo(seconds);
        values.CopyTo(velocities);
        return false;
    }

    public void Observe(string name, double seconds, Span<double> values)
    {
        var count = values.Length / 2;
        for (var k = 0; k < count; k++)
        {
            (values[k], values[count + k]) = name == "ap_xy_m" ? At(k, seconds) : Devices[k];
        }
    }

    private static double SpeedOf(ReadOnlySpan<double> values, int j) => double.Hypot(values[j], values[values.Length / 2 + j]);

    private ChannelField Positions(string name, string meaning, (string, int) rows) =>
        new(name, "m", meaning, rows, ("axis", 2)) { Min = 0, Max = Math.Max(network.WidthMetres, network.HeightMetres) };

    private Position At(int j, double seconds) =>
        new(starts[j].X + velocities[j] * (seconds - since), starts[j].Y + velocities[starts.Length + j] * (seconds - since));

    private void MoveTo(double seconds)
    {
        for (var j = 0; j < starts.Length; j++)
        {
            starts[j] = At(j, seconds);
        }

        since = seconds;
    }

    private double WattsAt(double speed)
    {
        // √(1 + r²) − r is written as a quotient, which loses no digits at high speeds.
        var (square, ratio) = (speed * speed, speed * speed / (2 * options.InducedVelocity * options.InducedVelocity));
        return options.Propulsion switch
        {
            Propulsion.None => 0,
            Propulsion.Quadratic => options.Coefficient * square,
            _ => options.BladeWatts * (1 + 3 * square / (options.TipSpeed * options.TipSpeed))
                + options.InducedWatts / Math.Sqrt(Math.Sqrt(1 + ratio * ratio) + ratio)
                + options.Drag * square * speed,
        };
    }
}
