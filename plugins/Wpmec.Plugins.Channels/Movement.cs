using Wpmec.Sim.Input;

namespace Wpmec.Plugins.Channels;

/// <summary>
/// Moves each device as its mobility says: along its path, or by random waypoint. There it goes straight to a uniformly drawn point
/// at a uniformly drawn speed, pauses, and draws again.
/// </summary>
internal sealed class Movement
{
    private readonly Network network;
    private readonly Wanderer?[] wanderers;
    private long draws;

    private Movement(MobilityOptions?[] options, Network network, SeededRandom random)
    {
        this.network = network;

        // A stream each, so that adding a device changes no other's path.
        wanderers =
        [
            .. options.Select(
                (own, index) =>
                    own is { File: null } ? new Wanderer(own, network, network.Devices[index].Position, random.Fork($"{index}")) : null
            ),
        ];
    }

    /// <summary>Null if every device stands still.</summary>
    /// <param name="common">For the devices whose group has no mobility of its own.</param>
    /// <param name="context">The channel's.</param>
    public static Movement? Of(MobilityOptions? common, RunContext context) =>
        common is null && context.Network.Devices.All(device => MobilityOptions.Of(device) is null)
            ? null
            : new Movement(
                [.. context.Network.Devices.Select(device => MobilityOptions.Of(device) ?? common)],
                context.Network,
                context.Random.Fork("mobility")
            );

    /// <summary>Moves every device on to the next draw of the channel.</summary>
    public void Advance(Position[] positions)
    {
        var step = network.Timing.ChannelSeconds;
        var seconds = ++draws * step;
        for (var device = 0; device < positions.Length; device++)
        {
            positions[device] = wanderers[device]?.Advance(step) ?? network.Devices[device].PositionAt(seconds);
        }
    }

    private sealed class Wanderer
    {
        private readonly MobilityOptions options;
        private readonly Network network;
        private readonly SeededRandom random;
        private Position from;
        private Position to;
        private double legSeconds;
        private double elapsed;

        public Wanderer(MobilityOptions options, Network network, Position start, SeededRandom random)
        {
            (this.options, this.network, this.random, to) = (options, network, random, start);
            BeginLeg();
        }

        public Position Advance(double seconds)
        {
            elapsed += seconds;
            while (elapsed >= legSeconds + options.PauseSeconds)
            {
                elapsed = elapsed - legSeconds - options.PauseSeconds;
                BeginLeg();
            }

            var done = elapsed < legSeconds ? elapsed / legSeconds : 1;
            return new Position(from.X + done * (to.X - from.X), from.Y + done * (to.Y - from.Y));
        }

        private void BeginLeg()
        {
            (from, to) = (to, new Position(random.NextDouble() * network.WidthMetres, random.NextDouble() * network.HeightMetres));
            legSeconds = from.DistanceTo(to) / (options.MinSpeed + random.NextDouble() * (options.MaxSpeed - options.MinSpeed));
        }
    }
}
