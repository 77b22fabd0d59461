namespace Wpmec.Sim.Kernel;

/// <summary>The offloading phase: it books each upload of a decision. On an access point they take turns, or all start together.</summary>
internal sealed class Uploads(Uplink uplink, Devices devices, TaskDevices? tasks)
{
    private readonly bool takeTurns = uplink.State.Network.Access == MultipleAccess.Tdma;
    private readonly Transmission?[] ofDevice = new Transmission?[uplink.State.DeviceCount];
    private readonly int[] lastOn = new int[uplink.Servers.Length];

    /// <param name="uploads">With their shares of the band filled in.</param>
    /// <param name="offsets">When each starts, in seconds from now.</param>
    /// <param name="now">The time at which the decision takes effect.</param>
    public void Book(ReadOnlySpan<UploadWindow> uploads, double[] offsets, double now)
    {
        // A loop of its own, in which the processor overlaps the logarithms of the rates.
        for (var k = 0; k < uploads.Length; k++)
        {
            var device = uploads[k].Device;
            var transmission = ofDevice[device] ??= (Transmission?)tasks?[device]?.Upload ?? new BulkUpload(uplink, device, devices);
            transmission.Book(uploads[k], now + offsets[k], rank: takeTurns ? 0 : k);
            lastOn[uploads[k].AccessPoint] = -1;
        }

        foreach (var (device, accessPoint, _, _) in uploads)
        {
            var transmission = ofDevice[device]!;
            if (takeTurns && lastOn[accessPoint] >= 0)
            {
                ofDevice[lastOn[accessPoint]]!.Follower = transmission;
            }
            else
            {
                transmission.Schedule();
            }

            lastOn[accessPoint] = device;
        }
    }
}
