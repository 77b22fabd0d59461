namespace Wpmec.Plugins.Baselines;

[Model("round-robin", "The access points take turns at WPT, and the devices that cannot finish alone take turns at uploading.")]
public sealed class RoundRobin(PlainOptions options, RunContext context) : PlainScheduler(options, context.Network)
{
    private readonly int[] served = new int[context.Network.AccessPoints.Count];
    private readonly Turns turns = new(context.Network.Devices.Count);
    private readonly bool[] hasLostTurn = new bool[context.Network.Devices.Count];
    private readonly List<int> passing = [];

    private protected override int ChooseWpt(Slot slot) => (int)(slot.Index % served.Length);

    /// <summary>
    /// In turn, each device takes the free access point that carries the most for it. One that has nothing to send gives up its turn
    /// to the next that has. So does one that reaches no free access point, but only once: from then on it keeps its place,
    /// or those that are numbered next to each other and share an access point would starve.
    /// </summary>
    private protected override ReadOnlySpan<int> ChooseUploads(Slot slot)
    {
        served.AsSpan().Fill(-1);
        passing.Clear();
        var free = OpenAccessPoints;
        var line = turns.Line();
        for (var place = 0; place < line.Length && free > 0; place++)
        {
            var device = line[place];
            if (BestFree(slot, device) is >= 0 and var accessPoint)
            {
                (served[accessPoint], free) = (device, free - 1);
                passing.Add(device);
                foreach (var done in passing)
                {
                    turns.Serve(done);
                    hasLostTurn[done] |= done != device && WantsToUpload(slot, done);
                }

                passing.Clear();
            }
            else if (!hasLostTurn[device] || !WantsToUpload(slot, device))
            {
                passing.Add(device);
            }
        }

        return served;
    }

    private int BestFree(Slot slot, int device)
    {
        var best = (AccessPoint: -1, Bits: 0.0);
        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            if (served[accessPoint] < 0 && UploadableBits(slot, device, accessPoint) is var bits && bits > best.Bits)
            {
                best = (accessPoint, bits);
            }
        }

        return best.AccessPoint;
    }
}
