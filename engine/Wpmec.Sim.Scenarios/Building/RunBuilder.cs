namespace Wpmec.Sim.Scenarios;

/// <summary>Makes the network and the model instances of one run from its settings and seed.</summary>
internal sealed class RunBuilder(RunSettings settings, long seed, CancellationToken cancellation = default)
{
    private readonly List<(ModelChoice Choice, RunContext Context)> contexts = [];
    private readonly TraceStart traceStart = new(seed);

    public RunSettings Settings => settings;

    public Network Network =>
        field ??= new NetworkBuilder(settings, choice => Create<IHarvester>(choice, context: null).Model).Build(Place());

    /// <summary>See <see cref="RunContext.InputListPath"/>.</summary>
    public string? InputListPath { get; init; }

    /// <summary>The series that the models built so far have declared.</summary>
    public IEnumerable<string> PublishedNames => contexts.SelectMany(built => built.Context.Published, (_, series) => series.Name);

    /// <summary>What the models built so far have warned of.</summary>
    public List<(ModelChoice Choice, string Message)> Warnings { get; } = [];

    /// <param name="scheduler">Takes the place of the scenario's scheduler.</param>
    public RunSetup Build(Named<IScheduler>? scheduler = null)
    {
        var context = Context("scheduler");
        var harvesters = settings.Devices.SelectMany(group =>
            Enumerable.Repeat((group.Harvester ?? settings.Harvester).Model, ((IGroup)group).Size)
        );
        var (channel, arrivals, ambient) = (BuildChannel(), BuildArrivals(), BuildAmbient());
        var setup = new RunSetup(Network, settings.Slots, scheduler ?? CreateScheduler(context), channel, arrivals)
        {
            WarmupSlots = settings.Warmup,
            HarvesterName = device => harvesters.ElementAt(device).ToString(),
            Published = context.Published,
            RunWarnings = () =>
                [
                    .. contexts
                        .SelectMany(built => built.Context.Warnings.Select(message => $"{built.Choice.Model}: {message}"))
                        .Distinct()
                        .Take(Limits.WarningsShown),
                ],
            Ambient = ambient,
            Steered = ChannelFit.Steered(channel.Model),
            Metrics = BuildMetrics(),
            EstimationErrors = Network.EstimationErrorDecibels > 0 ? new SeededRandom(seed, "estimation") : null,
            LaterEstimationErrors = Network.EstimationErrorDecibels > 0 ? new SeededRandom(seed, "later estimation") : null,
        };
        Network.HasAmbient = ambient.Count > 0;
        return setup;
    }

    /// <summary>The positions in each group.</summary>
    public (Position[][] AccessPoints, Position[][] Devices) Place() =>
        (
            Placer.Place(settings.AccessPoints, settings.Network.Area, new SeededRandom(seed, "access point placement")),
            OnTheirPaths(Placer.Place(settings.Devices, settings.Network.Area, new SeededRandom(seed, "device placement")))
        );

    public Named<IScheduler> BuildScheduler() => CreateScheduler(Context("scheduler"));

    /// <summary>The arrivals must have been built. Each has a random stream of its own, so that adding one changes no other.</summary>
    public List<Named<IMetric>> BuildMetrics() =>
        [
            .. settings.Metrics.Select(
                (choice, index) => Create<IMetric>(choice, Context($"metric {choice.Model.Name}", listNumber: index + 1))
            ),
        ];

    public Named<IChannel> BuildChannel()
    {
        var channel = Create<IChannel>(settings.Channel, Context("channel"));
        try
        {
            ChannelFit.Join(channel.Model, Network);
            return channel;
        }
        catch (Exception exception)
        {
            throw new ModelSetupException(settings.Channel, exception);
        }
    }

    public List<ArrivalSource> BuildArrivals()
    {
        List<ArrivalSource> sources =
        [
            .. ByGroup<IArrivals>(settings.Arrivals, group => group.Arrivals)
                .Select(source => new ArrivalSource(source.Model, source.Devices, source.Choice.Common!.Scale)
                {
                    Instants =
                        source.Choice.Common.At == ArrivalTime.AnyTime
                            ? new(seed, $"arrival instants from device {source.Devices[0]}")
                            : null,
                    CyclesPerBit = Draws(source.Choice.Common.CyclesPerBit, $"cycles from device {source.Devices[0]}"),
                    DeadlineSeconds = Draws(source.Choice.Common.DeadlineSeconds, $"deadlines from device {source.Devices[0]}"),
                }),
        ];
        foreach (var (source, device) in sources.SelectMany(source => source.Devices, (source, index) => (source, Network.Devices[index])))
        {
            (device.IsSaturated, device.HasVariedTasks) = (source.Arrivals.Model.IsSaturated, source.HasVariedTasks);
        }

        Network.HasTasks = Network.Devices.Any(device => device is { HasTasks: true, IsSaturated: false });
        return Network.Devices.Any(device => device is { IsSaturated: true, IsServedByTask: true })
            ? throw new ModelSetupException(
                contexts
                    .First(built =>
                        built.Context.DeviceIndexes.All(device => Network.Devices[device].IsSaturated) && built.Choice.Common is not null
                    )
                    .Choice,
                new InputException("a saturated device has no tasks, so a server with sharing: scheduler could never run its work")
            )
            : sources;
    }

    /// <summary>The sources that give any power.</summary>
    public List<AmbientSource> BuildAmbient() =>
        [
            .. ByGroup<IAmbient>(settings.Ambient, group => group.Ambient)
                .Where(source => !source.Model.Model.IsNone)
                .Select(source => new AmbientSource(source.Model, source.Devices)),
        ];

    /// <summary>Where the command of the scheduler (0) or of a metric (from 1) lists what it has read.</summary>
    public static string InputListOf(string path, int number) => number == 0 ? path : $"{path}.{number}";

    public RunContext Context(string stream, int[]? devices = null, int listNumber = 0) =>
        new(
            Network,
            settings.Slots,
            new SeededRandom(seed, stream),
            (devices ?? [.. Enumerable.Range(0, Network.Devices.Count)]).AsReadOnly()
        )
        {
            Cancellation = cancellation,
            TraceStart = traceStart,
            InputListPath =
                InputListPath is not null && (stream == "scheduler" || listNumber > 0) ? InputListOf(InputListPath, listNumber) : null,
        };

    /// <summary>One model for all the groups without their own, and one for each other group.</summary>
    private IEnumerable<(ModelChoice Choice, Named<T> Model, int[] Devices)> ByGroup<T>(
        ModelChoice common,
        Func<DeviceGroup, ModelChoice?> own
    ) =>
        from device in settings
            .Devices.SelectMany((members, index) => Enumerable.Repeat(own(members) is null ? -1 : index, ((IGroup)members).Size))
            .Index()
        group device.Index by device.Item into served
        let choice = served.Key < 0 ? common : own(settings.Devices[served.Key])!
        let stream = common.Model.Kind.Key + (served.Key < 0 ? "" : $" of group {served.Key}")
        select (choice, Create<T>(choice, Context(stream, [.. served])), served.ToArray());

    /// <summary>A constant is the device's own value, and needs no draws.</summary>
    private Func<double>? Draws(RandomValue? law, string stream)
    {
        var random = law is { IsConstant: false } ? new SeededRandom(seed, stream) : null;
        return random is null ? null : () => Math.Max(law!.Draw(random), double.Epsilon);
    }

    private Named<IScheduler> CreateScheduler(RunContext context) =>
        Handling.SchedulerRefusal(settings) is { } refusal
            ? throw new ModelSetupException(settings.Scheduler, new InputException(refusal))
            : Create<IScheduler>(settings.Scheduler, context);

    private Named<T> Create<T>(ModelChoice choice, RunContext? context)
    {
        try
        {
            var model = (T)choice.Model.Create(choice.Options, context);
            if (context is not null)
            {
                Warnings.AddRange(context.Warnings.Select(message => (choice, message)));
                context.Warnings.Clear();
                contexts.Add((choice, context));
            }

            return new Named<T>(choice.Model.ToString(), model);
        }
        catch (Exception exception)
        {
            throw new ModelSetupException(choice, exception);
        }
    }

    /// <summary>A device with a path starts where that does.</summary>
    private Position[][] OnTheirPaths(Position[][] groups)
    {
        var device = 0;
        return settings.Paths is { } paths
            ? Array.ConvertAll(groups, group => Array.ConvertAll(group, placed => paths[device++]?.At(0) ?? placed))
            : groups;
    }
}

/// <summary>A model's constructor threw.</summary>
internal sealed class ModelSetupException(ModelChoice choice, Exception cause)
    : Exception(RunFailedException.Describe(choice.Model.ToString(), cause), cause)
{
    public ModelChoice Choice { get; } = choice;
}
