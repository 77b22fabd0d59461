namespace Wpmec.Sim;

/// <summary>A wireless device with a battery, a CPU and a radio.</summary>
public sealed class Device
{
    internal Device(IHarvester harvester) => Harvester = harvester;

    /// <summary>Where it stands at the start of the run.</summary>
    public Position Position { get; internal init; }

    /// <summary>The most that its battery holds (Bmax).</summary>
    public double BatteryCapacityJoules { get; internal init; }

    /// <summary>Its battery level at the start of the run.</summary>
    public double InitialJoules { get; internal init; }

    /// <summary>Its highest CPU frequency (fmax).</summary>
    public double MaxCpuHertz { get; internal init; }

    /// <summary>Its highest upload power (PO,max).</summary>
    public double MaxUploadWatts { get; internal init; }

    /// <summary>κ, above 0, such that the CPU draws κf³ watts.</summary>
    public double CpuEnergyCoefficient { get; internal init; }

    /// <summary>The CPU cycles that one bit of its work needs, locally or at the edge (φ). With <see cref="HasVariedTasks"/>, it is only typical.</summary>
    public double CyclesPerBit { get; internal init; }

    /// <summary>Bits sent per bit of payload (v).</summary>
    public double Overhead { get; internal init; }

    /// <summary>Result bits per uploaded bit.</summary>
    public double ResultRatio { get; internal init; }

    /// <summary>What is left of a task this long after its arrival is dropped; infinity when unlimited. A task may have its own.</summary>
    public double DeadlineSeconds { get; internal init; } = double.PositiveInfinity;

    /// <summary>Whether each task is done wholly in one place (binary offloading).</summary>
    public bool OffloadsWholeTasks { get; internal init; }

    /// <summary>Whether its CPU and radio pay only for the time in which they have bits.</summary>
    public bool StopsWhenDone { get; internal init; }

    /// <summary>Whether its tasks arrive at their own instants, and not only at the ends of slots.</summary>
    public bool HasArrivalsAtAnyTime { get; internal init; }

    /// <summary>Whether its tasks have their own cycles per bit or deadlines. Schedulers and metrics can read this in their constructors.</summary>
    public bool HasVariedTasks { get; internal set; }

    /// <summary>The most bits that wait at it; infinity when unlimited.</summary>
    public double BufferBits { get; internal init; } = double.PositiveInfinity;

    /// <summary>The most tasks that wait at it, counting a begun one; infinity when unlimited.</summary>
    public double BufferTasks { get; internal init; } = double.PositiveInfinity;

    /// <summary>Whether a full buffer drops its oldest tasks, and not the new one.</summary>
    public bool DropsOldWhenFull { get; internal init; }

    /// <summary>Whether it works on tasks in continuous time, as each of the settings above needs, and a server whose speeds the scheduler sets.</summary>
    public bool HasTasks =>
        double.IsFinite(DeadlineSeconds)
        || OffloadsWholeTasks
        || StopsWhenDone
        || HasArrivalsAtAnyTime
        || HasVariedTasks
        || HasBuffer
        || IsServedByTask;

    /// <summary>Whether its queue never empties. It then has no tasks. Schedulers and metrics can read this in their constructors.</summary>
    public bool IsSaturated { get; internal set; }

    /// <summary>Drawn on top of the upload power while it sends.</summary>
    public double CircuitWatts { get; internal init; }

    /// <summary>Always drawn, from whatever its battery has left.</summary>
    public double IdleWatts { get; internal init; }

    /// <summary>Whether it may upload while any access point transfers power.</summary>
    public bool Swipt { get; internal init; } = true;

    /// <summary>Whether it harvests radio energy while it sends.</summary>
    public bool HarvestsWhileSending { get; internal init; } = true;

    /// <summary>Whether it harvests radio energy while its CPU runs.</summary>
    public bool HarvestsWhileComputing { get; internal init; } = true;

    /// <summary>If not, its CPU pauses while it sends.</summary>
    public bool ComputesWhileSending { get; internal init; } = true;

    /// <summary>The share of a download's power that goes to its harvester (ρ).</summary>
    public double PowerSplit { get; internal init; }

    /// <summary>The noise that its receiver adds after the split.</summary>
    public double ConversionNoiseWatts { get; internal init; }

    /// <summary>Drawn while it receives a download.</summary>
    public double ReceiveWatts { get; internal init; }

    /// <summary>All that it draws for a backscatter upload.</summary>
    public double BackscatterWatts { get; internal init; }

    /// <summary>If there is one, the device goes off when its battery runs out, and comes on again at this level.</summary>
    public double? RestartJoules { get; internal init; }

    /// <summary>Its energy harvester.</summary>
    public IHarvester Harvester { get; }

    internal bool HasBuffer => double.IsFinite(BufferBits) || double.IsFinite(BufferTasks);

    internal bool IsServedByTask { get; init; }

    /// <summary>Whether its tasks arrive when a decision asks for a sample.</summary>
    internal bool SamplesOnDemand { get; init; }

    internal DevicePath? Path { get; init; }

    /// <summary>The options of its group's own mobility, which the geometric channels follow.</summary>
    internal object? Mobility { get; init; }

    /// <summary>Where it is some time into the run if a file gives its path, and otherwise <see cref="Position"/>.</summary>
    public Position PositionAt(double seconds) => Path?.At(seconds) ?? Position;
}
