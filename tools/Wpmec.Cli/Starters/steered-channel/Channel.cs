using Wpmec.Sim;

// Each option becomes a key under "channel:" in the scenario.
public sealed record RailOptions
{
    [Option("stops", "The places on the rail. They are so far apart that each fades by itself.", Min = 1, Max = 100)]
    public int Stops { get; init; } = 4;

    [Option("drive_power", "What each access point's drive draws at all times.", Unit = Unit.Watts, Min = 0)]
    public double DriveWatts { get; init; }
}

[Model("starter-name", "Rayleigh fading, and at each access point an antenna that the scheduler moves along a rail.")]
public sealed class Channel(RailOptions options, RunContext context) : ISteeredChannel
{
    private readonly int devices = context.Network.Devices.Count;
    private readonly int accessPoints = context.Network.AccessPoints.Count;
    private readonly int[] stopOf = new int[context.Network.AccessPoints.Count];

    // As [device, ap, stop]. In every field, the first index varies fastest.
    private readonly double[] gains = new double[context.Network.Devices.Count * context.Network.AccessPoints.Count * options.Stops];
    private long lastDraw = -1;

    public bool SupportsUpdates => true;

    // These two declarations are all that Python, MATLAB, recordings and replay need.
    public IReadOnlyList<ChannelField> Controls => [new("stop", "", "Where each antenna stands, counted from 0.", ("ap", accessPoints))];

    public IReadOnlyList<ChannelField> Observations =>
        [
            new(
                "gain_at_stop",
                "",
                "The gain that a pair has at each stop.",
                ("device", devices),
                ("ap", accessPoints),
                ("stop", options.Stops)
            ),
        ];

    // It is reported as channel_energy_per_slot_j.
    public double Watts => accessPoints * options.DriveWatts;

    // A message fails the run, as any broken rule does.
    public string? Check(string control, ReadOnlySpan<double> values, double seconds) =>
        values.ToArray().All(stop => double.IsInteger(stop) && stop >= 0 && stop < options.Stops)
            ? null
            : $"a stop is a whole number from 0 to {options.Stops - 1}";

    // Returning true says that the gains have changed, so Draw is called again.
    public bool Steer(string control, ReadOnlySpan<double> values, double seconds)
    {
        for (var ap = 0; ap < accessPoints; ap++)
        {
            stopOf[ap] = (int)values[ap];
        }

        return true;
    }

    public void Observe(string observation, double seconds, Span<double> values) => gains.CopyTo(values);

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        // A draw that is repeated after Steer has the same number, and must keep its fading.
        if (slot != lastDraw)
        {
            lastDraw = slot;
            Fade();
        }

        for (var pair = 0; pair < uplink.Length; pair++)
        {
            uplink[pair] = downlink[pair] = gains[stopOf[pair / devices] * uplink.Length + pair];
        }
    }

    private void Fade()
    {
        for (var k = 0; k < gains.Length; k++)
        {
            var (device, ap) = (context.Network.Devices[k % devices], context.Network.AccessPoints[k / devices % accessPoints]);
            var distance = Math.Max(0.1, device.Position.DistanceTo(ap.Position));

            // Draw only from context.Random, so that a seed always gives the same run.
            gains[k] = 1e-3 / (distance * distance) * -Math.Log(1 - context.Random.NextDouble());
        }
    }
}
