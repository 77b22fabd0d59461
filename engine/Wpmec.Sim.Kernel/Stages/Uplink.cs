using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The timetable of a decision's uploads. Those that take turns on an access point follow each other, so only one is pending.</summary>
internal sealed class Uplink(DeviceParts parts, ChannelDraws channel, Access access, Server[] servers)
{
    private readonly Booking[] bookings = new Booking[parts.Network.Devices.Count];
    private readonly int[] lastOn = new int[servers.Length];
    private readonly bool takeTurns = access.TakesTurns;
    private readonly TimedEvent?[] starts = new TimedEvent?[parts.Network.Devices.Count];

    public DeviceParts Parts { get; } = parts;

    public Server[] Servers { get; } = servers;

    /// <summary>Null where no rate can change within a window.</summary>
    public Air? Air { get; } = Air.IfNeeded(parts.Network, parts.Clock, channel, access);

    /// <summary>That of a device without tasks is made when it first sends.</summary>
    public Radio?[] Radios { get; } = new Radio?[parts.Network.Devices.Count];

    /// <param name="uploads">As the check has laid them out.</param>
    public void Book(ReadOnlySpan<UploadWindow> uploads)
    {
        // A loop of its own, in which the processor overlaps the logarithms of the rates.
        for (var k = 0; k < uploads.Length; k++)
        {
            ref var booking = ref bookings[k];
            booking.Window = uploads[k];
            (booking.BitsPerSecond, booking.Follower) = (Air is null ? RateOf(uploads[k], interferenceWatts: 0) : 0, -1);
            lastOn[uploads[k].AccessPoint] = -1;
        }

        for (var k = 0; k < uploads.Length; k++)
        {
            ref var last = ref lastOn[uploads[k].AccessPoint];
            if (takeTurns && last >= 0)
            {
                bookings[last].Follower = k;
            }
            else
            {
                Schedule(k);
            }

            last = k;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Ended(int rank)
    {
        if (bookings[rank].Follower is >= 0 and var follower)
        {
            Schedule(follower);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateOf(in UploadWindow upload, double interferenceWatts)
    {
        var gain = channel.Uplink(upload.Device, upload.AccessPoint);
        return Physics.BitsPerSecond(Parts.Network, upload.Device, upload.AccessPoint, upload.Watts, gain, upload.Share, interferenceWatts);
    }

    private void Schedule(int rank)
    {
        ref var window = ref bookings[rank].Window;
        if ((Radios[window.Device] ??= new BitRadio(this, window.Device)).IsSteady)
        {
            Open(rank);
        }
        else
        {
            Parts.Clock.At(Math.Min(window.StartSeconds, Parts.Network.Timing.RadioEndSeconds), starts[rank] ??= StartOf(rank), rank);
        }
    }

    private TimedEvent StartOf(int rank) => new(Parts.Clock, Moment.UploadStarts, _ => Open(rank));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(int rank) => Radios[bookings[rank].Window.Device]!.Open(bookings[rank].Window, rank, bookings[rank].BitsPerSecond);

    private struct Booking
    {
        public UploadWindow Window;
        public double BitsPerSecond;

        /// <summary>The upload whose turn comes next, or -1.</summary>
        public int Follower;
    }
}
