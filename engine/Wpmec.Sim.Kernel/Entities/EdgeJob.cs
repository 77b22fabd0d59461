namespace Wpmec.Sim.Kernel;

/// <summary>
/// One upload on its way through the edge server and back. Its radio uses it again once it is delivered, so that slots allocate nothing.
/// </summary>
internal sealed class EdgeJob(int accessPoint)
{
    public int AccessPoint => accessPoint;

    public int Device { get; private set; }

    /// <summary>The bits whose result is not back; 0 for a job that is free.</summary>
    public double Bits { get; private set; }

    public List<Batch> Batches { get; } = [];

    /// <summary>What is left of the current stage: cycles at the server, then result bits.</summary>
    public double Remaining { get; set; }

    /// <summary>Its place among the results of its access point.</summary>
    public long ResultOrder { get; set; }

    public void Fill(int device, double bits) => (Device, Bits) = (device, bits);

    public void Release()
    {
        Bits = 0;
        Batches.Clear();
    }
}
