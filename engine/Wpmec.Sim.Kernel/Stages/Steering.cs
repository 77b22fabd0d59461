using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Kernel;

/// <summary>Passes a decision's controls on to the channel, books the power that they cost, and fetches the channel's observations.</summary>
internal sealed class Steering(ISteeredChannel channel, string name, Network network, EventClock clock, Journal journal)
{
    private readonly Dictionary<string, int> controlLengths = channel.Controls.ToDictionary(one => one.Name, one => (int)one.Length);
    private readonly Dictionary<string, Observation> observations = channel.Observations.ToDictionary(
        one => one.Name,
        one => new Observation((int)one.Length)
    );
    private double shownAt;
    private double watts;
    private double since;

    public double UnbookedJoules(double now) => watts * (now - since);

    /// <summary>Follows the slot's first draw.</summary>
    public void BeginSlot() => (since, watts) = (0, ReadPower());

    public void EndSlot(double now) => Book(now);

    /// <summary>An observation is fetched only if somebody reads it, as it may be large.</summary>
    public void Show(double now)
    {
        shownAt = now;
        foreach (var observation in observations.Values)
        {
            observation.IsFetched = false;
        }
    }

    public double[]? Observe(string observed)
    {
        if (observations.GetValueOrDefault(observed) is { IsFetched: false } stale)
        {
            var place = Ask(() =>
            {
                channel.Observe(observed, shownAt, stale.Values);
                return Array.FindIndex(stale.Values, value => !double.IsFinite(value));
            });
            if (place >= 0)
            {
                throw RunFailedException.Broke(
                    name,
                    clock.Slot,
                    $"the observation {observed} has {stale.Values[place]} as its value {place}; it must be finite"
                );
            }

            stale.IsFetched = true;
        }

        return observations.GetValueOrDefault(observed)?.Values;
    }

    /// <summary>Why a control is not allowed from some time on, or null.</summary>
    public FormattableString? Check(string control, double[] values, double from)
    {
        if (!controlLengths.TryGetValue(control, out var length))
        {
            return $"the channel has no control '{control}'; {network.Fields.Listed(ChannelFields.ControlGroup)}";
        }

        if (values.Length != length)
        {
            return $"the control {control} has {values.Length} values; it takes {length}";
        }

        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var place)
        {
            return $"the control {control} has {values[place]} as its value {place}; it needs a finite number in every place";
        }

        return Ask(() => channel.Check(control, values, from)) is { } problem
            ? (FormattableString)$"the control {control}: {problem}"
            : null;
    }

    /// <summary>Returns whether the gains have changed.</summary>
    public bool Apply(DecidedControls controls, double now)
    {
        var hasChanged = false;
        foreach (var (control, values) in controls.Given)
        {
            hasChanged |= Ask(() => channel.Steer(control, values, now));
        }

        // Booking at other times too would round differently, and a recording would not replay to the last bit.
        if (ReadPower() is var next && next != watts)
        {
            Book(now);
            watts = next;
        }

        return hasChanged;
    }

    private void Book(double now)
    {
        journal.Steered(since, now, UnbookedJoules(now));
        since = now;
    }

    private double ReadPower() =>
        Ask(() => channel.Watts) is var power && power >= 0 && double.IsFinite(power)
            ? power
            : throw RunFailedException.Broke(name, clock.Slot, $"its controls cost {power} W; the power must be finite and at least 0");

    private T Ask<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(name, clock.Slot, exception);
        }
    }

    private sealed class Observation(int length)
    {
        public double[] Values => field ??= new double[length];

        public bool IsFetched { get; set; }
    }
}
