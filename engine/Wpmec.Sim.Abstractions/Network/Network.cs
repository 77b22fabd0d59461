using Wpmec.Sim.Boundary;

namespace Wpmec.Sim;

/// <summary>Everything about a run's system that does not change from slot to slot.</summary>
public sealed class Network : IFieldOwner
{
    internal Network(AccessPoint[] accessPoints, Device[] devices)
    {
        AccessPointArray = accessPoints;
        DeviceArray = devices;
        AccessPoints = accessPoints.AsReadOnly();
        Devices = devices.AsReadOnly();
        MostAntennas = accessPoints.Aggregate(1, (most, accessPoint) => Math.Max(most, accessPoint.Antennas));
        if (devices.All(device => device.Harvester.LinearEfficiency is >= 0 and <= 1))
        {
            LinearEfficiencies = Column(devices, device => device.Harvester.LinearEfficiency.GetValueOrDefault());
        }
    }

    /// <summary>The access points, at least one. Indexes count from 0.</summary>
    public IReadOnlyList<AccessPoint> AccessPoints { get; }

    /// <summary>The devices, at least one. Indexes count from 0.</summary>
    public IReadOnlyList<Device> Devices { get; }

    /// <summary>The cloud, or null.</summary>
    public Cloud? Cloud { get; internal init; }

    /// <summary>The size of the area along x, from 0.</summary>
    public double WidthMetres { get; internal init; }

    /// <summary>The size of the area along y, from 0.</summary>
    public double HeightMetres { get; internal init; }

    /// <summary>The bandwidth of each access point (W).</summary>
    public double BandwidthHertz { get; internal init; }

    /// <summary>Whether all devices can upload to one access point while another transfers power. See also <see cref="Device.Swipt"/>.</summary>
    public bool Swipt { get; internal init; }

    /// <summary>How the uploads to one access point share its band.</summary>
    public MultipleAccess Access { get; internal init; }

    /// <summary>How an access point weighs its antennas to receive an upload.</summary>
    public Combining Combining { get; internal init; }

    /// <summary>The antennas of the access point that has the most.</summary>
    public int MostAntennas { get; }

    /// <summary>Whether all access points use one band, so that each hears the uploads to the others.</summary>
    public bool SharesBand { get; internal init; }

    /// <summary>How many access points may transfer power in one slot; at most their number.</summary>
    public int WptSources { get; internal init; } = 1;

    /// <summary>The standard deviation of the log-normal error in the gains that a scheduler sees.</summary>
    public double EstimationErrorDecibels { get; internal init; }

    /// <summary>If there is one, every upload keeps the rate that the seen gains allow, less this margin on its signal.</summary>
    public double? RateMarginDecibels { get; internal init; }

    /// <summary>How a slot is divided.</summary>
    public Timing Timing { get; internal init; } = new();

    /// <summary>The fields that cross the boundary in this run.</summary>
    internal FieldTable Fields
    {
        get => field ?? FieldTable.Standard;
        set;
    }

    /// <summary>Whether any device has ambient energy. It is known once the run's models are built.</summary>
    internal bool HasAmbient { get; set; }

    /// <summary>Whether the channel gives vectors. It is known once the channel is built.</summary>
    internal bool HasVectors { get; set; }

    /// <summary>Whether any device keeps tasks apart. It is known once the run's models are built.</summary>
    internal bool HasTasks { get; set; }

    internal bool HasBackhaul => Array.Exists(AccessPointArray, accessPoint => accessPoint.Backhaul is not null);

    internal IEnumerable<IServer> Servers => AccessPointArray.Append<IServer?>(Cloud).OfType<IServer>();

    KeptFields IFieldOwner.Kept { get; } = new();

    internal AccessPoint[] AccessPointArray { get; }

    internal Device[] DeviceArray { get; }

    /// <summary>Each device's efficiency where all harvesters are linear, else null.</summary>
    internal double[]? LinearEfficiencies { get; }
}
