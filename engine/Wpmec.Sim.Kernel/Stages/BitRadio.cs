using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The radio of a device without tasks. It sends for the whole window, and all that it carries is one packet and one job.</summary>
internal sealed class BitRadio(Uplink uplink, int index) : Radio(uplink, index)
{
    private Job? job;

    protected override void TakeNext()
    {
        if (HasPower && Parts.Backlogs.FreeBits[Index] is > 0 and var bits)
        {
            Begin(bits);
        }
    }

    protected override void Worked(double amount, double from, double to)
    {
        var sent = job ??= Parts.Jobs.Create(Window.AccessPoint, Index, Device.CyclesPerBit);
        sent.Bits += amount;
        Parts.Backlogs.TakeOldest(Index, amount, sent.Batches);
        NoteSent(amount, to - from);
    }

    protected override void Finished(double now) { }

    protected override void WindowClosed(double now)
    {
        if (job is { } sent)
        {
            job = null;
            if (EndPacket(now) == 0)
            {
                HandOver(sent, now);
                return;
            }

            Parts.Backlogs.PutBack(Index, sent.Bits, CollectionsMarshal.AsSpan(sent.Batches));
            Parts.Jobs.Release(sent);
        }
    }
}
