namespace Wpmec.Sim.Scenarios;

/// <summary>Turns a run's settings into the network that its models see.</summary>
internal sealed class NetworkBuilder(RunSettings settings, Func<ModelChoice, IHarvester> createHarvester)
{
    public Network Build((Position[][] AccessPoints, Position[][] Devices) placed)
    {
        var (area, timing) = (settings.Network.Area, settings.Timing);
        var accessPoints = placed.AccessPoints.Zip(settings.AccessPoints, AccessPointsOf);
        var paths = new Queue<DevicePath?>(settings.Paths ?? []);
        var devices = placed.Devices.Zip(settings.Devices, (positions, group) => DevicesOf(positions, group, paths));
        return new Network([.. accessPoints.SelectMany(group => group)], [.. devices.SelectMany(group => group)])
        {
            Cloud = settings.Cloud is { } cloud
                ? new Cloud
                {
                    CpuHertz = cloud.CpuHertz,
                    Cores = cloud.Cores,
                    Sharing = cloud.Sharing,
                    JoulesPerCycle = JoulesPerCycleOf(cloud),
                    CpuEnergyCoefficient = cloud.CpuEnergyCoefficient,
                }
                : null,
            WidthMetres = area.X,
            HeightMetres = area.Y,
            BandwidthHertz = settings.Network.BandwidthHertz,
            Swipt = settings.Devices.All(group => ((IGroup)group).Size == 0 || (group.Swipt ?? settings.Network.Swipt)),
            RateMarginDecibels = settings.Network.RateMarginDecibels,
            Access = settings.Network.Access,
            Combining = settings.Network.Combining,
            SharesBand = settings.Network.SharesBand,
            WptSources = (int)Math.Min(settings.Network.WptSources, placed.AccessPoints.Sum(group => group.Length)),
            EstimationErrorDecibels = settings.Network.EstimationErrorDecibels,
            Timing = new Timing
            {
                SlotSeconds = timing.SlotSeconds,
                DecisionDelaySeconds = timing.DecisionDelaySeconds,
                SwitchSeconds = timing.SwitchSeconds,
                DownloadWindowSeconds = timing.DownloadWindowSeconds,
                SchedulesDownloads = timing.Downloads == DownloadRule.Scheduled,
                HarvestUsableAtOnce = timing.HarvestUsable == HarvestUsable.AtOnce,
                ChannelUpdates = timing.ChannelUpdates,
            },
        };
    }

    /// <summary>With the whole cost in one number, a scheduler that knows nothing of κ still plans rightly.</summary>
    private static double JoulesPerCycleOf(IServer server) =>
        server.CpuEnergyCoefficient == 0 || server.Sharing == ServerSharing.Scheduler
            ? server.JoulesPerCycle
            : server.JoulesPerCycle + server.CpuEnergyCoefficient * server.CpuHertz * server.CpuHertz;

    private static AccessPoint[] AccessPointsOf(Position[] positions, AccessPointGroup group) =>
        Array.ConvertAll(positions, position => new AccessPoint
        {
            Position = position,
            HeightMetres = group.HeightMetres,
            Antennas = group.Antennas,
            SteersBeam = group.Beam == Beam.Steered,
            MaxWptWatts = group.MaxWptWatts,
            NoiseWatts = group.NoiseWatts,
            JoulesPerCycle = JoulesPerCycleOf(group),
            CpuHertz = group.CpuHertz,
            Cores = group.Cores,
            Sharing = group.Sharing,
            CpuEnergyCoefficient = group.CpuEnergyCoefficient,
            Backhaul = group.Backhaul is { } link
                ? new Backhaul
                {
                    BitsPerSecond = link.BitsPerSecond,
                    LatencySeconds = link.LatencySeconds,
                    JoulesPerBit = link.JoulesPerBit,
                }
                : null,
            ForwardAboveSeconds = group.ForwardAboveSeconds,
            DownloadWatts = group.DownloadWatts,
            IsFullDuplex = group.Duplex == Duplex.Full,
            SelfInterference = group.SelfInterference,
        });

    private Device[] DevicesOf(Position[] positions, DeviceGroup group, Queue<DevicePath?> paths)
    {
        var harvester = createHarvester(group.Harvester ?? settings.Harvester);
        var arrivals = group.Arrivals ?? settings.Arrivals;
        var isServedByTask = settings.Servers.Any(server => server.Sharing == ServerSharing.Scheduler);
        return Array.ConvertAll(positions, position => new Device(harvester)
        {
            Position = position,
            Path = paths.TryDequeue(out var path) ? path : null,
            Mobility = group.Mobility,
            BatteryCapacityJoules = group.BatteryCapacityJoules,
            InitialJoules = group.InitialJoules,
            MaxCpuHertz = group.MaxCpuHertz,
            MaxUploadWatts = group.MaxUploadWatts,
            CpuEnergyCoefficient = group.CpuEnergyCoefficient,
            CyclesPerBit = arrivals?.Common?.CyclesPerBit?.Mean ?? group.CyclesPerBit,
            Overhead = group.Overhead,
            ResultRatio = group.ResultRatio,
            DeadlineSeconds = arrivals?.Common?.DeadlineSeconds?.Mean ?? group.DeadlineSeconds,
            BufferBits = group.BufferBits,
            BufferTasks = group.BufferTasks,
            DropsOldWhenFull = group.WhenFull == WhenFull.DropOld,
            IsServedByTask = isServedByTask,
            OffloadsWholeTasks = group.Offloading == Offloading.Binary,
            StopsWhenDone = group.StopsWhenDone,
            HasArrivalsAtAnyTime = arrivals?.Common?.At == ArrivalTime.AnyTime,
            SamplesOnDemand = arrivals?.Model.IsOnDemand == true,
            CircuitWatts = group.CircuitWatts,
            IdleWatts = group.IdleWatts,
            Swipt = group.Swipt ?? settings.Network.Swipt,
            RestartJoules = group.RestartJoules,
            HarvestsWhileSending = group.HarvestsWhileSending,
            HarvestsWhileComputing = group.HarvestsWhileComputing,
            ComputesWhileSending = group.ComputesWhileSending,
            PowerSplit = group.PowerSplit,
            ConversionNoiseWatts = group.ConversionNoiseWatts,
            ReceiveWatts = group.ReceiveWatts,
            BackscatterWatts = group.BackscatterWatts,
        });
    }
}
