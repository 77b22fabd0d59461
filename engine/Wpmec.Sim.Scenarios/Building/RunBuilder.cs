namespace Wpmec.Sim.Scenarios;

/// <summary>Makes the network and the model instances of one run from its settings and seed.</summary>
internal sealed class RunBuilder(RunSettings settings, long seed, CancellationToken cancellation = default)
{
    public Network Network => field ??= BuildNetwork();

    /// <summary>See <see cref="RunContext.InputListPath"/>.</summary>
    public string? InputListPath { get; init; }

    /// <summary>What the models built so far have warned of.</summary>
    public List<(ModelChoice Choice, string Message)> Warnings { get; } = [];

    /// <param name="scheduler">Takes the place of the scenario's scheduler.</param>
    public RunSetup Build(Named<IScheduler>? scheduler = null)
    {
        var context = Context("scheduler");
        var harvesters = settings.Devices.SelectMany(group =>
            Enumerable.Repeat((group.Harvester ?? settings.Harvester).Model, ((IGroup)group).Size)
        );
        var (channel, arrivals) = (BuildChannel(), BuildArrivals());
        return new RunSetup(Network, settings.Slots, scheduler ?? Create<IScheduler>(settings.Scheduler, context), channel, arrivals)
        {
            WarmupSlots = settings.Warmup,
            HarvesterName = device => harvesters.ElementAt(device).ToString(),
            Published = context.Published,
        };
    }

    /// <summary>The positions in each group.</summary>
    public (Position[][] AccessPoints, Position[][] Devices) Place() =>
        (
            Placer.Place(settings.AccessPoints, settings.Network.Area, new SeededRandom(seed, "access point placement")),
            Placer.Place(settings.Devices, settings.Network.Area, new SeededRandom(seed, "device placement"))
        );

    public Named<IScheduler> BuildScheduler() => Create<IScheduler>(settings.Scheduler, Context("scheduler"));

    public Named<IChannel> BuildChannel() => Create<IChannel>(settings.Channel, Context("channel"));

    /// <summary>One source for all the groups without a model of their own, and one for each other group.</summary>
    public List<ArrivalSource> BuildArrivals()
    {
        var owners = settings.Devices.SelectMany(
            (group, index) => Enumerable.Repeat(group.Arrivals is null ? -1 : index, ((IGroup)group).Size)
        );
        var sources = new List<ArrivalSource>();
        foreach (var served in owners.Index().GroupBy(device => device.Item, device => device.Index))
        {
            var (choice, stream) =
                served.Key < 0
                    ? (settings.Arrivals, "arrivals")
                    : (settings.Devices[served.Key].Arrivals!, $"arrivals of group {served.Key}");
            int[] devices = [.. served];
            sources.Add(new ArrivalSource(Create<IArrivals>(choice, Context(stream, devices)), devices, choice.Common!.Scale));
        }

        return sources;
    }

    public RunContext Context(string stream, int[]? devices = null) =>
        new(
            Network,
            settings.Slots,
            new SeededRandom(seed, stream),
            (devices ?? [.. Enumerable.Range(0, Network.Devices.Count)]).AsReadOnly()
        )
        {
            Cancellation = cancellation,
            InputListPath = stream == "scheduler" ? InputListPath : null,
        };

    private Named<T> Create<T>(ModelChoice choice, RunContext? context)
    {
        try
        {
            var model = (T)choice.Model.Create(choice.Options, context);
            Warnings.AddRange(context?.Warnings.Select(message => (choice, message)) ?? []);
            return new Named<T>(choice.Model.ToString(), model);
        }
        catch (Exception exception)
        {
            throw new ModelSetupException(choice, exception);
        }
    }

    private Network BuildNetwork()
    {
        var (area, timing) = (settings.Network.Area, settings.Timing);
        var placed = Place();
        var accessPoints = placed.AccessPoints.Zip(settings.AccessPoints, AccessPointsOf);
        var devices = placed.Devices.Zip(settings.Devices, DevicesOf);
        return new Network([.. accessPoints.SelectMany(group => group)], [.. devices.SelectMany(group => group)])
        {
            WidthMetres = area.X,
            HeightMetres = area.Y,
            BandwidthHertz = settings.Network.BandwidthHertz,
            Swipt = settings.Network.Swipt,
            Timing = new Timing
            {
                SlotSeconds = timing.SlotSeconds,
                DecisionDelaySeconds = timing.DecisionDelaySeconds,
                SwitchSeconds = timing.SwitchSeconds,
                DownloadWindowSeconds = timing.DownloadWindowSeconds,
                HarvestUsableAtOnce = timing.HarvestUsable == HarvestUsable.AtOnce,
            },
        };
    }

    private static AccessPoint[] AccessPointsOf(Position[] positions, AccessPointGroup group) =>
        Array.ConvertAll(positions, position => new AccessPoint
        {
            Position = position,
            MaxWptWatts = group.MaxWptWatts,
            NoiseWatts = group.NoiseWatts,
            JoulesPerCycle = group.JoulesPerCycle,
            CpuHertz = group.CpuHertz,
            DownloadWatts = group.DownloadWatts,
        });

    private Device[] DevicesOf(Position[] positions, DeviceGroup group)
    {
        var harvester = Create<IHarvester>(group.Harvester ?? settings.Harvester, context: null).Model;
        return Array.ConvertAll(positions, position => new Device(harvester)
        {
            Position = position,
            BatteryCapacityJoules = group.BatteryCapacityJoules,
            InitialJoules = group.InitialJoules,
            MaxCpuHertz = group.MaxCpuHertz,
            MaxUploadWatts = group.MaxUploadWatts,
            CpuEnergyCoefficient = group.CpuEnergyCoefficient,
            CyclesPerBit = group.CyclesPerBit,
            Overhead = group.Overhead,
            ResultRatio = group.ResultRatio,
        });
    }
}

/// <summary>A model's constructor threw.</summary>
internal sealed class ModelSetupException(ModelChoice choice, Exception cause)
    : Exception(RunFailedException.Describe(choice.Model.ToString(), cause), cause)
{
    public ModelChoice Choice { get; } = choice;
}
