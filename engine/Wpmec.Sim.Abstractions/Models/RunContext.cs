namespace Wpmec.Sim;

/// <summary>What a model is told about its run when it is constructed.</summary>
public sealed class RunContext
{
    internal RunContext(Network network, long slots, SeededRandom random, IReadOnlyList<int> deviceIndexes)
    {
        Network = network;
        Slots = slots;
        Random = random;
        DeviceIndexes = deviceIndexes;
    }

    /// <summary>The access points, devices and timing.</summary>
    public Network Network { get; }

    /// <summary>The number of slots in the run.</summary>
    public long Slots { get; }

    /// <summary>This model's own random numbers. Draw from nothing else, and a seed always gives the same run.</summary>
    public SeededRandom Random { get; }

    /// <summary>The devices that the model serves: all of them, unless groups have their own arrivals or ambient source.</summary>
    public IReadOnlyList<int> DeviceIndexes { get; }

    /// <summary>Signalled when the user interrupts. Only a model that waits for something needs it.</summary>
    public CancellationToken Cancellation { get; internal init; }

    /// <summary>Where a model's command may list what it read, so that the run can be reused. Null if the run is not stored.</summary>
    public string? InputListPath { get; internal init; }

    internal List<(string Name, double[] Values)> Published { get; } = [];

    internal TraceStart TraceStart { get; init; } = new(0);

    internal List<string> Warnings { get; } = [];

    /// <summary>
    /// Tells the user of something valid that is probably a mistake. From the constructor, it is shown once and before any run.
    /// From a slot, it is stored with the run and shown with the results; runs with the same words share a line.
    /// </summary>
    public void Warn(string message) => Warnings.Add(message);

    /// <summary>
    /// Returns an array, with a value per device, that is published at the end of every slot from now on.
    /// It saves a scheduler from calling <see cref="Decision.Publish"/> each time.
    /// </summary>
    /// <param name="name">Letters, digits and underscores, starting with a letter.</param>
    public double[] Publish(string name)
    {
        if (!CanNameColumn(name) || Published.Exists(series => series.Name == name))
        {
            throw new ArgumentException(
                $"'{name}' cannot name a series: give each its own name of letters, digits and underscores.",
                nameof(name)
            );
        }

        var values = new double[Network.Devices.Count];
        Published.Add((name, values));
        return values;
    }

    internal static bool CanNameColumn(string? name) =>
        name is [var first, ..] && char.IsAsciiLetter(first) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
}
