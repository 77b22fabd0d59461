namespace Wpmec.Plugins.Channels;

/// <summary>Each device goes straight to a uniformly drawn point at a uniformly drawn speed, pauses, and draws again.</summary>
internal sealed class RandomWaypoint
{
    private readonly MobilityOptions options;
    private readonly Network network;
    private readonly SeededRandom[] streams;
    private readonly Leg[] legs;

    public RandomWaypoint(MobilityOptions options, Network network, SeededRandom random)
    {
        if (options.MinSpeed > options.MaxSpeed)
        {
            throw new InputException("mobility.min_speed must be at most mobility.max_speed") { Option = "mobility" };
        }

        if (options.MaxSpeed * network.Timing.SlotSeconds > 100 * Math.Max(network.WidthMetres, network.HeightMetres))
        {
            throw new InputException("at mobility.max_speed a device would cross the area more than 100 times in a slot; lower it")
            {
                Option = "mobility",
            };
        }

        (this.options, this.network) = (options, network);

        // A stream each, so that adding a device changes no other's path.
        streams = [.. network.Devices.Select((_, index) => random.Fork($"{index}"))];
        legs = [.. network.Devices.Zip(streams, (device, stream) => NextLeg(device.Position, stream))];
    }

    /// <summary>Moves every device on to the next draw of the channel.</summary>
    public void Advance(Position[] positions)
    {
        for (var device = 0; device < legs.Length; device++)
        {
            ref var leg = ref legs[device];
            leg.Elapsed += network.Timing.ChannelSeconds;
            while (leg.Elapsed >= leg.Seconds + options.PauseSeconds)
            {
                leg = NextLeg(leg.To, streams[device]) with { Elapsed = leg.Elapsed - leg.Seconds - options.PauseSeconds };
            }

            var done = leg.Elapsed < leg.Seconds ? leg.Elapsed / leg.Seconds : 1;
            positions[device] = new Position(leg.From.X + done * (leg.To.X - leg.From.X), leg.From.Y + done * (leg.To.Y - leg.From.Y));
        }
    }

    private Leg NextLeg(Position from, SeededRandom random)
    {
        var to = new Position(random.NextDouble() * network.WidthMetres, random.NextDouble() * network.HeightMetres);
        var speed = options.MinSpeed + random.NextDouble() * (options.MaxSpeed - options.MinSpeed);
        return new Leg(from, to, from.DistanceTo(to) / speed, Elapsed: 0);
    }

    private record struct Leg(Position From, Position To, double Seconds, double Elapsed);
}
