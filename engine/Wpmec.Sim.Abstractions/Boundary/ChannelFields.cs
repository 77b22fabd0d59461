namespace Wpmec.Sim.Boundary;

/// <summary>Turns the controls and observations that a channel declares into fields of its run.</summary>
internal static class ChannelFields
{
    public const string ControlGroup = "controls";
    public const string ObservedGroup = "observed";

    private const int MostNumbers = 1 << 24;

    /// <exception cref="InputException">A declaration cannot be used.</exception>
    public static FieldTable Of(ISteeredChannel channel, Network network)
    {
        var table = FieldTable.Standard;
        foreach (var declared in channel.Observations)
        {
            var name = declared.Name;
            table = table.With(
                new Field<Slot>($"{ObservedGroup}.{name}", declared.Unit, declared.Meaning)
                {
                    Group = ObservedGroup,
                    Declared = declared,
                    Shape = ShapeOf(declared, network, channel.Observations),
                    IsSigned = true,
                    RecordedAs = $"{ObservedGroup}_{name}",
                    Storage = slot => slot.Observations!(name),
                }
            );
        }

        foreach (var declared in channel.Controls)
        {
            var (name, length) = (declared.Name, (int)declared.Length);
            if (declared.IsComplex || Array.Exists(FieldTable.Standard.Decided, decided => decided.Action == name))
            {
                throw new InputException($"the control '{name}' must be real, and must not have the name of an action in a trace");
            }

            if (declared.Moves is { } moved && !channel.Observations.Any(seen => seen.Name == moved && ArePlanar(declared, seen)))
            {
                throw new InputException($"the control '{name}' moves '{moved}', so both need the same two axes, the second of length 2");
            }

            table = table.With(
                new Field<Decision>($"{ControlGroup}.{name}", declared.Unit, declared.Meaning)
                {
                    Group = ControlGroup,
                    Declared = declared,
                    Shape = ShapeOf(declared, network, channel.Controls),
                    IsSigned = true,
                    IsOptional = true,
                    Action = name,
                    RecordedAs = "value",
                    Storage = decision => decision.Controls.Storage(name, length),
                }
            );
        }

        return table;
    }

    private static bool ArePlanar(ChannelField velocities, ChannelField positions) =>
        velocities.Shape is [_, (_, 2)] && !positions.IsComplex && velocities.Shape.SequenceEqual(positions.Shape);

    private static Dimension[] ShapeOf(ChannelField declared, Network network, IEnumerable<ChannelField> siblings)
    {
        var axes = Array.ConvertAll(declared.Shape, axis =>
            Array.Find([Dimension.Device, Dimension.Ap], known => known.Name == axis.Axis) ?? new Dimension(axis.Axis, _ => axis.Length)
        );
        var problem =
            !RunContext.CanNameColumn(declared.Name) || siblings.Count(other => other.Name == declared.Name) > 1
                ? "needs a name of its own, with letters, digits and underscores"
            : axes.DistinctBy(axis => axis.Name).Count() < axes.Length
            || !Array.TrueForAll(axes, axis =>
                RunContext.CanNameColumn(axis.Name)
                && axis.Name is not ("slot" or "action" or "wake" or "observation" or "value" or "imaginary")
            )
                ? "needs a name of its own for each axis, other than slot, action, wake, observation, value and imaginary"
            : axes.Zip(declared.Shape).Any(axis => axis.Second.Length < 1 || axis.First.Length(network) != axis.Second.Length)
                ? "needs lengths of at least 1, and the network's own for the axes device and ap"
            : !(declared.Min <= declared.Max && double.IsFinite(declared.Max - declared.Min)) ? "needs a finite Min and Max, in that order"
            : declared.Length > MostNumbers ? $"has more than {MostNumbers} numbers, the limit"
            : null;
        return problem is null
            ? [.. declared.IsComplex ? [Dimension.Part] : Array.Empty<Dimension>(), .. axes]
            : throw new InputException($"the field '{declared.Name}' {problem}");
    }
}

/// <summary>The controls of one decision. A codec fills in an array that starts as NaN, and one that stays so is not set.</summary>
internal sealed class DecidedControls
{
    private readonly Dictionary<string, (double[] Values, bool IsGiven)> byName = [];

    public IEnumerable<(string Name, double[] Values)> Given =>
        from control in byName
        where control.Value.IsGiven || !Array.TrueForAll(control.Value.Values, double.IsNaN)
        select (control.Key, control.Value.Values);

    public void Set(string name, ReadOnlySpan<double> values) => byName[name] = (values.ToArray(), true);

    /// <summary>One of the wrong length is left for the check to refuse.</summary>
    public double[] Storage(string name, int length)
    {
        if (byName.TryGetValue(name, out var control) && control.Values.Length == length)
        {
            return control.Values;
        }

        var blank = new double[length];
        Array.Fill(blank, double.NaN);
        byName.TryAdd(name, (blank, false));
        return blank;
    }

    public DecidedControls Copy()
    {
        var copy = new DecidedControls();
        foreach (var (name, values) in Given)
        {
            copy.Set(name, values);
        }

        return copy;
    }
}
