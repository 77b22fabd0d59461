using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The devices' radios, with the air between them and the servers that they send to.</summary>
internal sealed class Uplink(DeviceParts parts, ChannelDraws channel, Access access, Server[] servers)
{
    public DeviceParts Parts { get; } = parts;

    public Server[] Servers { get; } = servers;

    /// <summary>Null where no rate can change within a window.</summary>
    public Air? Air { get; } = Air.IfNeeded(parts.Network, parts.Clock, channel, access);

    public Radio?[] Radios { get; } = new Radio?[parts.Network.Devices.Count];

    /// <summary>That of a device without tasks is made when it first sends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Radio RadioOf(int device) => Radios[device] ?? (Radios[device] = new BitRadio(this, device));

    /// <summary>Fills in the rates that cannot change. In a loop of their own, the processor overlaps their logarithms.</summary>
    public void SetRates(Span<Window> uploads)
    {
        foreach (ref var upload in Air is null ? uploads : [])
        {
            upload.BitsPerSecond = RateOf(upload, interferenceWatts: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateOf(in Window upload, double interferenceWatts)
    {
        var gain = channel.Uplink(upload.Device, upload.AccessPoint);
        return Physics.BitsPerSecond(Parts.Network, upload.Device, upload.AccessPoint, upload.Level, gain, upload.Share, interferenceWatts);
    }
}
