namespace Wpmec.Sim.Kernel;

/// <summary>
/// One upload, or one part of a task, on its way through the edge server and back. It is used again once it is delivered, so that slots
/// allocate nothing.
/// </summary>
internal sealed class EdgeJob
{
    public int AccessPoint { get; private set; }

    public int Device { get; private set; }

    public double Bits { get; private set; }

    /// <summary>When its bits arrived, unless it is part of a task.</summary>
    public List<Batch> Batches { get; } = [];

    public WorkTask? Task { get; set; }

    public EdgeJob? NextOfTask { get; set; }

    /// <summary>What is left of the current stage: cycles at the server, then result bits.</summary>
    public double Remaining { get; set; }

    public bool IsAtServer { get; set; }

    /// <summary>A dropped job stays in its queue until it reaches the front, and is not used again.</summary>
    public bool IsDropped { get; set; }

    /// <summary>Its place among the results of its access point.</summary>
    public long ResultOrder { get; set; }

    public void Fill(int accessPoint, int device, double bits) => (AccessPoint, Device, Bits) = (accessPoint, device, bits);

    public void Release()
    {
        (Bits, Task) = (0, null);
        Batches.Clear();
    }
}
