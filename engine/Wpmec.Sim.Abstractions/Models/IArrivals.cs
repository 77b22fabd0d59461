namespace Wpmec.Sim;

/// <summary>Gives the work that reaches the devices in <see cref="RunContext.DeviceIndexes"/>. An instance serves one run.</summary>
public interface IArrivals
{
    /// <summary>Each device's long-run mean before scaling, or null if it is unknown. The lower bound on energy needs it.</summary>
    double? MeanBitsPerSlot => null;

    /// <summary>True for queues that never empty. <see cref="Draw"/> is then not called.</summary>
    bool IsSaturated => false;

    /// <summary>True if <see cref="DescribeTasks"/> is to be called. Its devices then work on tasks.</summary>
    bool DescribesTasks => false;

    /// <summary>
    /// Writes the bits that arrive in a slot: finite and at least 0, into a span of zeros with a place per device.
    /// Slots come in order. The simulator applies the scenario's <c>scale</c>.
    /// </summary>
    void Draw(long slot, Span<double> bits);

    /// <summary>The sizes of the tasks in what was just drawn for a device, oldest first, or null if it is one task.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="place">The device's place in the span.</param>
    /// <param name="bits">What was drawn for it, which is above 0. The sizes add up to it.</param>
    IEnumerable<double>? SplitIntoTasks(long slot, int place, double bits) => null;

    /// <summary>
    /// Under <c>at: any_time</c>: when each of those tasks arrives, in seconds from the slot's start, in rising order and before its end.
    /// With null, the simulator draws uniform instants.
    /// </summary>
    IEnumerable<double>? ArrivalSeconds(long slot, int place) => null;

    /// <summary>What each of those tasks needs, above 0. A null leaves that to the scenario.</summary>
    IEnumerable<(double? CyclesPerBit, double? DeadlineSeconds)>? DescribeTasks(long slot, int place) => null;
}
