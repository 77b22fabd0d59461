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

    public double WaitingBits => FreeBits + ReservedBits;

    /// <summary>A task's number in the run.</summary>
    public long Number { get; init; } = -1;

    public required double CyclesPerBit { get; init; }

    public double DeadlineSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Where its parts have been worked on, the latest last.</summary>
    public Site[] Sites { get; set; } = [];

    public Site? Place { get; set; }

    /// <summary>Its rank in the order of placing, which puts the unplaced last.</summary>
    public double Turn { get; set; } = double.PositiveInfinity;

    /// <summary>Its speed at a server that the scheduler shares out.</summary>
    public double Hertz { get; set; }

    public bool IsBegunLocally => Sites.Contains(default);

    /// <summary>Where some of it was last sent.</summary>
    public int? AccessPoint => LastSent.AccessPoint;

    public Site Shown => Place ?? LastSent;

    public Site LastSent => Sites.LastOrDefault(site => site.AccessPoint is not null);

    /// <summary>A begun task stays with its CPU, or with where its latest part went. One that both have begun stays unplaced.</summary>
    public bool MayBePlaced(Site site) => WaitingBits > 0 && (Sites.Length == 0 || (site == Shown && (site == default || !IsBegunLocally)));
}

/// <summary>Bits that an edge server took together, and whose result comes back together.</summary>
internal sealed record Parcel(int Device, int AccessPoint, (int Job, double ArrivalSlot, double Bits)[] Pieces)
{
    /// <summary>Parcels are counted in the order in which they are handed over.</summary>
    public double Number { get; init; }

    public int Server { get; set; }

    /// <summary>What a backhaul still has to send of it.</summary>
    public double UnsentBits { get; set; }

    /// <summary>What is left of a latency.</summary>
    public double WaySeconds { get; set; }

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

    public List<Parcel> OnLinks { get; private init; } = [];

    /// <summary>Those that wait out a latency, there or back.</summary>
    public List<Parcel> OnTheirWay { get; private init; } = [];

    /// <summary>Those at any server, the cloud too.</summary>
    public List<Parcel> AtEdge { get; private init; } = [];

    public List<Parcel> Results { get; private init; } = [];

    public IEnumerable<Parcel> Parcels => [.. OnLinks, .. OnTheirWay, .. AtEdge, .. Results];

    public List<EndedTask> Ended { get; private init; } = [];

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
                    .Select(device => new Job(-1 - device, device, 0)
                    {
                        FreeBits = double.PositiveInfinity,
                        CyclesPerBit = world.Network.Devices[device].CyclesPerBit,
                    }),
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

    public IEnumerable<Job> Waiting(int device) => Jobs.Where(job => job.Device == device && job.WaitingBits > 0);

    public State Copy() =>
        new([.. BatteryJoules], [.. FinishedBits])
        {
            Slot = Slot,
            Off = [.. Off],
            FirstOffSeconds = FirstOffSeconds,
            Jobs = Jobs.ConvertAll(job => job with { }),
            OnLinks = OnLinks.ConvertAll(parcel => parcel with { }),
            OnTheirWay = OnTheirWay.ConvertAll(parcel => parcel with { }),
            Ended = [.. Ended],
            AtEdge = AtEdge.ConvertAll(parcel => parcel with { }),
            Results = Results.ConvertAll(parcel => parcel with { }),
            TaskDelays = [.. TaskDelays],
            Totals = new(Totals),
        };
}
