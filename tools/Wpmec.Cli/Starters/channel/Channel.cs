using Wpmec.Sim;

// Each option becomes a key under "channel:" in the scenario.
public sealed record Options
{
    [Option("blocking", "Chance that a link is blocked in a slot.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Blocking { get; init; } = 0.1;
}

[Model("starter-name", "Free-space gains on links that are blocked now and then.")]
public sealed class Channel(Options options, RunContext context) : IChannel
{
    // No draw depends on the time since the last, so it also works with timing.channel_updates.
    public bool SupportsUpdates => true;

    // Called once per slot, to give every pair its power gain in each direction.
    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        var (accessPoints, devices) = (context.Network.AccessPoints, context.Network.Devices);
        for (var ap = 0; ap < accessPoints.Count; ap++)
        {
            for (var i = 0; i < devices.Count; i++)
            {
                var distance = Math.Max(0.1, devices[i].Position.DistanceTo(accessPoints[ap].Position));

                // Draw only from context.Random, so that a seed always gives the same run.
                var isBlocked = context.Random.NextDouble() < options.Blocking;
                uplink[ap * devices.Count + i] = downlink[ap * devices.Count + i] = isBlocked ? 0 : 1e-3 / (distance * distance);
            }
        }
    }
}
