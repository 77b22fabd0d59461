namespace Wpmec.Sim.Kernel;

/// <summary>The radio of a device without tasks: it sends for the whole window, and all that got through goes to the edge server at its end.</summary>
internal sealed class BulkUpload(Uplink uplink, int device, Devices devices) : Transmission(uplink, device)
{
    private double capacity;
    private double carriedSeconds;
    private double usefulShare;

    protected override bool ActsWithinWindow => false;

    protected override void Carry(double bits, double now)
    {
        var taken = Math.Clamp(State.View.Backlog[Window.Device] - capacity, 0, bits);
        usefulShare += bits > 0 ? (ElapsedSeconds - carriedSeconds) / Window.Seconds * (taken / bits) : 0;
        (capacity, carriedSeconds) = (capacity + bits, ElapsedSeconds);
    }

    protected override void Close(double now)
    {
        var bits = Math.Min(capacity, State.View.Backlog[Window.Device]);
        CountSent(bits);
        Pay(Window.Seconds, bits, Math.Min(1, usefulShare));
        (capacity, carriedSeconds, usefulShare) = (0, 0, 0);
        if (bits > 0)
        {
            var job = State.NewJob(Window.AccessPoint, Window.Device, bits);
            devices.MoveOldest(job);
            Server.Receive(job, now);
        }
    }
}
