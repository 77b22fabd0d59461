namespace Wpmec.Plugins.Baselines;

[Model("round-robin", "The access points take turns at WPT, and the devices that cannot finish alone take turns at uploading.")]
public sealed class RoundRobin(PlainOptions options, RunContext context) : PlainScheduler(options, context.Network)
{
    private readonly int[] served = new int[context.Network.AccessPoints.Count];
    private int nextDevice;

    private protected override int ChooseWpt(Slot slot) => (int)(slot.Index % served.Length);

    /// <summary>In turn, each device takes the free access point that carries the most for it.</summary>
    private protected override ReadOnlySpan<int> ChooseUploads(Slot slot)
    {
        served.AsSpan().Fill(-1);
        var (first, count) = (nextDevice, slot.BacklogBits.Length);
        for (var turn = 0; turn < count; turn++)
        {
            var device = (first + turn) % count;
            var best = (AccessPoint: -1, Bits: 0.0);
            for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
            {
                best =
                    served[accessPoint] < 0 && UploadableBits(slot, device, accessPoint) is var bits && bits > best.Bits
                        ? (accessPoint, bits)
                        : best;
            }

            if (best.AccessPoint >= 0)
            {
                (served[best.AccessPoint], nextDevice) = (device, (device + 1) % count);
            }
        }

        return served;
    }
}
