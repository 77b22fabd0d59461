namespace Wpmec.Sim.Scenarios;

/// <summary>
/// Values whose meaning depends on another section: a number of slots written as a time, and noise written as a density.
/// They become plain numbers at each sweep point, before it is bound.
/// </summary>
internal sealed class RelativeValues(Binder binder, Errors errors, Action<Place, string> warn)
{
    private const string Noise = "noise_power";

    private static readonly string[] SlotCounts = ["slots", "warmup"];

    /// <summary>Whether a swept value may stand for different numbers at different points.</summary>
    public static bool IsRelative(KeyPath path, Node value) =>
        value is Scalar { Text: [.., '%'] }
        || (path.Parts is [var key] && SlotCounts.Any(count => count.Is(key)) && Seconds(value) is not null)
        || (path.Parts[^1].Is(Noise) && WattsPerHertz(value) is not null);

    public Mapping Resolve(Mapping root)
    {
        var point = root;
        foreach (var key in SlotCounts)
        {
            if (root[key] is Scalar written && Seconds(written) is { } seconds)
            {
                point = point.With(key, InSlots(key, written, seconds, binder.Bind<Scales>(root).Timing.SlotSeconds));
            }
        }

        var given = root["access_points"];
        var groups = (given as Sequence)?.Items ?? [given ?? root];
        if (given is null || !groups.Any(group => WattsPerHertz((group as Mapping)?[Noise]) is not null))
        {
            return point;
        }

        var hertz = binder.Bind<Scales>(root).Network.BandwidthHertz;
        Node InWatts(Node group) =>
            group is Mapping keys && keys[Noise] is { } noise && WattsPerHertz(noise) is { } density
                ? keys.With(Noise, new Scalar(noise.Place, Quantity.Format(density * hertz)))
                : group;
        return point.With("access_points", given is Sequence ? new Sequence(given.Place, [.. groups.Select(InWatts)]) : InWatts(given));
    }

    private static Quantity? WithUnit(Node? node) =>
        node is Scalar { Text: [.., var last] } scalar && !char.IsAsciiDigit(last)
            ? Quantity.TryRead(scalar.Text.Trim().Replace('−', '-').Replace('–', '-'))
            : null;

    private static double? Seconds(Node node) => WithUnit(node) is { } time ? Units.Convert(time, Unit.Seconds) : null;

    private static double? WattsPerHertz(Node? node) => WithUnit(node) is { } density ? Units.InWattsPerHertz(density) : null;

    private Scalar InSlots(string key, Scalar written, double seconds, double slotSeconds)
    {
        var exact = seconds / slotSeconds;
        var isWhole = Math.Abs(exact - Math.Round(exact)) <= 1e-13 * exact;
        var (slots, slot) = (isWhole ? Math.Round(exact) : Math.Floor(exact), Units.Display(slotSeconds, "s"));
        if (key == "slots" && !(slots is >= 1 and <= Limits.Slots))
        {
            errors.Add(written.Place, $"slots: {Errors.Quote(written.Text)} must last from 1 to {Limits.Slots} slots, of {slot} each");
            return new Scalar(written.Place, Quantity.Format(Limits.Slots));
        }

        if (!isWhole)
        {
            warn(
                written.Place,
                $"{key}: {Errors.Quote(written.Text)} is not a whole number of slots of {slot}, so it is cut to {Quantity.Format(slots)}"
            );
        }

        return new Scalar(written.Place, Quantity.Format(slots));
    }

    /// <summary>The sections that such values depend on.</summary>
    private sealed record Scales
    {
        [Option("network", "")]
        public NetworkSettings Network { get; init; } = new();

        [Option("timing", "")]
        public TimingSettings Timing { get; init; } = new();
    }
}
