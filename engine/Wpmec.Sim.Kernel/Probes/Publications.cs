namespace Wpmec.Sim.Kernel;

/// <summary>A value of the scheduler's own, with one number, or one per device or access point.</summary>
internal sealed class Publication(string name, double[] values, bool isStanding)
{
    private double sum;
    private long slots;

    public string Name => name;

    public double[] Values => values;

    /// <summary>Whether it is the scheduler's own array, which every slot has.</summary>
    public bool IsStanding { get; } = isStanding;

    public bool IsInSlot { get; set; } = isStanding;

    public double? Mean => slots > 0 && double.IsFinite(sum) ? sum / slots : null;

    /// <summary>Counts the mean of the numbers that are not NaN.</summary>
    public void Measure()
    {
        var (lanes, whole) = (Lanes.Zero, values.Length / Width * Width);
        for (var i = 0; i < whole; i += Width)
        {
            lanes += Load(values, i);
        }

        var (total, count) = (lanes[0] + lanes[1] + (lanes[2] + lanes[3]), whole);
        (total, count, whole) = double.IsNaN(total) ? (0, 0, 0) : (total, count, whole);
        foreach (var value in values.AsSpan(whole))
        {
            (total, count) = double.IsNaN(value) ? (total, count) : (total + value, count + 1);
        }

        (sum, slots) = count > 0 ? (sum + total / count, slots + 1) : (sum, slots);
    }
}

/// <summary>All that a scheduler publishes. Where it is called several times in a slot, the last value counts.</summary>
internal sealed class Publications(RunSetup setup, Referee referee)
{
    private const int Most = 1000;

    private readonly List<Publication> all = [];
    private readonly Dictionary<string, Publication> byName = [];
    private int standing;

    /// <summary>In the order in which they began.</summary>
    public IReadOnlyList<Publication> All => all;

    /// <summary>A name that the results have already gets a prefix, so that a new built-in metric breaks no scheduler.</summary>
    public IEnumerable<OwnValue> Means =>
        all.Select(one => new OwnValue(OwnValue.IsTaken(one.Name) ? "scheduler_" + one.Name : one.Name, one.Mean, IsPublished: true));

    public void BeginSlot()
    {
        for (var k = 0; k < all.Count && all.Count > standing; k++)
        {
            all[k].IsInSlot = all[k].IsStanding;
        }
    }

    public void Take(Decision decision)
    {
        for (; standing < setup.Published.Count; standing++)
        {
            Add(new Publication(setup.Published[standing].Name, setup.Published[standing].Values, isStanding: true));
        }

        var values = decision.PublishedValues;
        foreach (var (name, length) in decision.Published)
        {
            var known = byName.GetValueOrDefault(name ?? "") ?? Begin(name, length);
            if (known.IsStanding || known.Values.Length != length)
            {
                throw known.IsStanding
                    ? Twice(known.Name)
                    : referee.Violation($"it publishes {length} values as '{name}', which had {known.Values.Length} before");
            }

            values[..length].CopyTo(known.Values);
            values = values[length..];
            known.IsInSlot = true;
        }
    }

    public void EndMeasuredSlot()
    {
        foreach (var one in all)
        {
            (one.IsInSlot ? one : null)?.Measure();
        }
    }

    private Publication Begin(string? name, int length)
    {
        var (devices, accessPoints) = (setup.Network.Devices.Count, setup.Network.AccessPoints.Count);
        return !RunContext.CanNameColumn(name)
                ? throw referee.Violation($"it publishes '{name}'; a name has letters, digits and underscores, and starts with a letter")
            : length != 1 && length != devices && length != accessPoints
                ? throw referee.Violation(
                    $"it publishes {length} values as '{name}'; give one, or one for each of the {devices} devices or {accessPoints} access points"
                )
            : all.Count - standing == Most ? throw referee.Violation($"it publishes more than {Most} names, of which the last is '{name}'")
            : Add(new Publication(name!, new double[length], isStanding: false));
    }

    private Publication Add(Publication added)
    {
        all.Add(byName.TryAdd(added.Name, added) ? added : throw Twice(added.Name));
        return added;
    }

    private RunFailedException Twice(string name) =>
        referee.Violation($"it publishes '{name}' in a decision, and has declared a series of that name too; keep one of the two");
}
