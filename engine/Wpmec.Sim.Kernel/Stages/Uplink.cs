using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The devices' radios, with the air between them and the servers that they send to.</summary>
internal sealed class Uplink
{
    private readonly ChannelDraws channel;
    private readonly Access access;
    private bool followsWpt;

    public Uplink(DeviceParts parts, ChannelDraws channel, Access access, Charging charging, Routes routes, bool isSteered)
    {
        var network = parts.Network;
        (Parts, this.channel, this.access, Charging, Routes) = (parts, channel, access, charging, routes);
        (Radios, Cpus) = (new Radio?[network.Devices.Count], new Cpu?[network.Devices.Count]);
        Air = access.Interferes || network.SharesBand || network.Timing.ChannelUpdates > 1 || isSteered ? NewAir() : null;
        if (network.AccessPoints.Any(accessPoint => accessPoint.SelfInterference > 0))
        {
            FollowWpt(0);
        }
    }

    public DeviceParts Parts { get; }

    public Charging Charging { get; }

    public Routes Routes { get; }

    /// <summary>Null as long as no rate can change within a window.</summary>
    public Air? Air { get; private set; }

    public Radio?[] Radios { get; }

    /// <summary>The CPU beside each radio, where it has windows of its own.</summary>
    public Cpu?[] Cpus { get; }

    /// <summary>That of a device without tasks is made when it first sends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Radio RadioOf(int device) => Radios[device] ?? (Radios[device] = new BitRadio(this, device));

    /// <summary>From now on, the rates are set anew whenever the WPT changes, as backscatter and self-interference need.</summary>
    public void FollowWpt(double now)
    {
        if (followsWpt)
        {
            return;
        }

        if (Air is null)
        {
            Air = NewAir();
            foreach (var radio in Radios.OfType<Radio>().Where(radio => radio.IsOn))
            {
                Air.Join(radio, now);
            }
        }

        followsWpt = true;
        Charging.Changed += Air.GainsChanged;
    }

    /// <summary>Fills in the capacities that cannot change. In a loop of their own, the processor overlaps their logarithms.</summary>
    public void SetRates(Span<Window> uploads)
    {
        foreach (ref var upload in Air is null ? uploads : [])
        {
            upload.BitsPerSecond = CapacityOf(upload, upload.Level, interferenceWatts: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CapacityOf(in Window upload, double watts, double interferenceWatts)
    {
        var gain = channel.Uplink(upload.Device, upload.AccessPoint);
        return Physics.BitsPerSecond(Parts.Network, upload.Device, upload.AccessPoint, watts, gain, upload.Share, interferenceWatts);
    }

    private Air NewAir() => new(Parts.Network, Parts.Clock, channel, access, Charging);
}
