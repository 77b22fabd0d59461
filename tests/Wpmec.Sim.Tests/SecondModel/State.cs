namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>
/// What arrived together at a device. Each of its bits is in exactly one of the amounts below, in a parcel, or has its result.
/// Its arrival is counted in slots from the run's start.
/// </summary>
internal sealed record Job(int Id, int Device, double ArrivalSlot)
{
    /// <summary>At the device, and free for the radio.</summary>
    public double FreeBits { get; set; }

    /// <summary>Reserved by the CPU, and not yet computed.</summary>
    public double ReservedBits { get; set; }

    /// <summary>Computed, and not yet counted as finished.</summary>
    public double ComputedBits { get; set; }

    /// <summary>Sent, and not yet handed to the edge server.</summary>
    public double SentBits { get; set; }

    public bool IsBegunLocally { get; set; }

    public int? AccessPoint { get; set; }
}

/// <summary>Bits that an edge server took together, and whose result comes back together.</summary>
internal sealed record Parcel(int Device, int AccessPoint, (int Job, double ArrivalSlot, double Bits)[] Pieces)
{
    public double Cycles { get; set; }

    public double ResultBits { get; set; }

    public double Bits => Pieces.Sum(piece => piece.Bits);

    public bool Holds(Job job) => Array.Exists(Pieces, piece => piece.Job == job.Id);
}

/// <summary>All that lasts from one slot to the next. Lists are oldest first.</summary>
internal sealed record State(double[] BatteryJoules, double[] FinishedBits)
{
    public int Slot { get; set; }

    /// <summary>The devices that are off.</summary>
    public HashSet<int> Off { get; private init; } = [];

    public double? FirstOffSeconds { get; set; }

    public List<Job> Jobs { get; private init; } = [];

    public List<Parcel> AtEdge { get; private init; } = [];

    public List<Parcel> Results { get; private init; } = [];

    public List<double> TaskDelays { get; private init; } = [];

    /// <summary>Running sums, and counts of the situations that occurred.</summary>
    public Dictionary<string, double> Totals { get; private init; } = [];

    public double this[string total] => Totals.GetValueOrDefault(total);

    public static State Initial(World world) =>
        new([.. world.Network.Devices.Select(device => device.InitialJoules)], new double[world.DeviceCount])
        {
            Jobs =
            [
                .. Enumerable
                    .Range(0, world.DeviceCount)
                    .Where(device => world.IsSaturated[device])
                    .Select(device => new Job(-1 - device, device, 0) { FreeBits = double.PositiveInfinity }),
            ],
        };

    public void Add(string total, double amount) => Totals[total] = this[total] + amount;

    public void Note(string situation, bool occurred = true)
    {
        if (occurred)
        {
            Add(situation, 1);
        }
    }

    public IEnumerable<Job> Waiting(int device) => Jobs.Where(job => job.Device == device && job.FreeBits + job.ReservedBits > 0);

    public State Copy() =>
        new([.. BatteryJoules], [.. FinishedBits])
        {
            Slot = Slot,
            Off = [.. Off],
            FirstOffSeconds = FirstOffSeconds,
            Jobs = Jobs.ConvertAll(job => job with { }),
            AtEdge = AtEdge.ConvertAll(parcel => parcel with { }),
            Results = Results.ConvertAll(parcel => parcel with { }),
            TaskDelays = [.. TaskDelays],
            Totals = new(Totals),
        };
}
