namespace Wpmec.Sim.Kernel;

/// <summary>What an unstable device is short of.</summary>
internal enum Lack
{
    Energy,
    RadioTime,
    EdgeCapacity,

    /// <summary>It has the means, and the scheduler does not use them.</summary>
    Service,
    Backhaul,
    CloudCapacity,
}

/// <summary>Each device's figures over a run's measured slots. They are in single precision, since every run stores them.</summary>
/// <param name="Values">For each device in turn, a value for each of <see cref="Columns"/>; not finite where it has none.</param>
/// <param name="Verdicts">For each device, its stability and, if it is unstable, what it lacks.</param>
internal sealed record DeviceTotals(float[] Values, (Stability? Stability, Lack? Lack)[] Verdicts)
{
    public static readonly Metric[] Columns = Array.ConvertAll(DeviceMeter.Columns, column => column.Metric);

    public int Count => Verdicts.Length;

    /// <summary>A value with the shortest digits of its single precision.</summary>
    public double? this[int device, int column] =>
        Values[device * Columns.Length + column] is var value && float.IsFinite(value)
            ? double.Parse(
                value.ToString(System.Globalization.CultureInfo.InvariantCulture),
                System.Globalization.CultureInfo.InvariantCulture
            )
            : null;

    public Position PositionOf(int device) => new(this[device, 0] ?? 0, this[device, 1] ?? 0);

    public IEnumerable<int> Lacking(Lack lack) => Enumerable.Range(0, Count).Where(device => Verdicts[device].Lack == lack);
}
