namespace Wpmec.Sim.Boundary;

/// <summary>What describes the network, and stays the same through a run.</summary>
internal static class NetworkFields
{
    public static readonly Field<Network>[] All =
    [
        One("device_count", "", "The number of devices.", network => network.Devices.Count, DatumKind.Whole),
        One("ap_count", "", "The number of access points.", network => network.AccessPoints.Count, DatumKind.Whole),
        One("bandwidth_hz", "Hz", "The bandwidth of each access point.", network => network.BandwidthHertz),
        Flag("swipt", "All devices can upload to one access point while another transfers power.", network => network.Swipt),
        Flag("harvest_at_once", "Harvested energy can be spent in the same slot.", network => network.Timing.HarvestUsableAtOnce),
        One("slot_s", "s", "The length of a slot.", network => network.Timing.SlotSeconds),
        One("radio_s", "s", "An access point's time for WPT, uploads and the gaps between them.", network => network.Timing.RadioSeconds),
        One("compute_s", "s", "The time for which a device computes in a slot.", network => network.Timing.ComputeSeconds),
        One("switch_s", "s", "The gap between two windows on one access point.", network => network.Timing.SwitchSeconds),
        new("access", "", "How the uploads to one access point share its band.")
        {
            Kind = DatumKind.Word,
            Words = Array.ConvertAll(Enum.GetNames<MultipleAccess>(), name => name.ToLowerInvariant()),
            Get = (network, numbers) => numbers.Add((int)network.Access),
        },
        Flag("shared_band", "All access points use one band, so each hears the uploads to the others.", network => network.SharesBand),
        One("wpt_sources", "", "How many access points may transfer power at once.", network => network.WptSources, DatumKind.Whole),
        One("channel_updates", "", "How often the channel is drawn in a slot.", network => network.Timing.ChannelUpdates, DatumKind.Whole),
        One("estimation_error_db", "dB", "The standard deviation of the error in seen gains.", network => network.EstimationErrorDecibels),
        PerAp("ap_x_m", "m", "Its position along x.", ap => ap.Position.X),
        PerAp("ap_y_m", "m", "Its position along y.", ap => ap.Position.Y),
        PerAp("max_wpt_power_w", "W", "Its highest WPT power.", ap => ap.MaxWptWatts),
        PerAp("noise_power_w", "W", "The noise power in its whole band.", ap => ap.NoiseWatts),
        PerAp("energy_per_cycle_j", "J", "What a cycle of its server costs. Under `sharing: scheduler`, κf² comes on top.", ap =>
            ap.JoulesPerCycle
        ),
        PerAp("edge_cpu_hz", "Hz", "The speed of one core of its server.", ap => ap.CpuHertz, mayBeUnlimited: true),
        PerAp("download_power_w", "W", "The power with which it sends results.", ap => ap.DownloadWatts),
        PerDevice("device_x_m", "m", "Its first position along x.", device => device.Position.X),
        PerDevice("device_y_m", "m", "Its first position along y.", device => device.Position.Y),
        PerDevice("battery_capacity_j", "J", "The most that its battery holds.", device => device.BatteryCapacityJoules),
        PerDevice("max_cpu_hz", "Hz", "Its highest CPU frequency.", device => device.MaxCpuHertz),
        PerDevice("max_offload_power_w", "W", "Its highest upload power.", device => device.MaxUploadWatts),
        PerDevice("cpu_energy_coefficient", "J·s²", "The κ in its CPU's power, κf³.", device => device.CpuEnergyCoefficient),
        PerDevice("cycles_per_bit", "", "The cycles that a bit of its work takes.", device => device.CyclesPerBit),
        PerDevice("overhead", "", "The bits that it sends for each bit of work.", device => device.Overhead),
        PerDevice("result_ratio", "", "The bits of result for each bit that it offloads.", device => device.ResultRatio),
        new("harvest_efficiency", "", "The efficiency of its harvester, if that is linear.")
        {
            Shape = [Dimension.Device],
            IsOptional = true,
            Get = (network, numbers) => numbers.AddRange(network.Devices.Select(device => device.Harvester.LinearEfficiency ?? double.NaN)),
        },
        PerDevice("deadline_s", "s", "The age at which its tasks are dropped.", device => device.DeadlineSeconds, mayBeUnlimited: true),
        PerDevice("binary_offloading", "", "It does not split a task.", device => device.OffloadsWholeTasks ? 1 : 0, DatumKind.Flag),
        PerDevice("stop_when_done", "", "It stops spending when no work is left.", device => device.StopsWhenDone ? 1 : 0, DatumKind.Flag),
        PerDevice("circuit_power_w", "W", "What it draws beside the upload power while it sends.", device => device.CircuitWatts),
        PerDevice("idle_power_w", "W", "What it draws at all times.", device => device.IdleWatts),
        One("decision_delay_s", "s", "The time until a decision takes effect.", network => network.Timing.DecisionDelaySeconds),
        Flag("scheduled_downloads", "Results go out only in a decision's download windows.", network => network.Timing.SchedulesDownloads),
        PerDevice(
            "arrivals_at_any_time",
            "",
            "Its tasks arrive within slots.",
            device => device.HasArrivalsAtAnyTime ? 1 : 0,
            DatumKind.Flag
        ),
        Able("device_swipt", "It may upload while any access point transfers power.", device => device.Swipt),
        Able("harvest_while_sending", "It harvests radio energy while it sends.", device => device.HarvestsWhileSending),
        Able("harvest_while_computing", "It harvests radio energy while its CPU runs.", device => device.HarvestsWhileComputing),
        Able("compute_while_sending", "Its CPU runs on while it sends.", device => device.ComputesWhileSending),
        PerDevice("power_split", "", "The share of a download's power that it harvests.", device => device.PowerSplit),
        PerDevice("conversion_noise_w", "W", "The noise that its receiver adds after the split.", device => device.ConversionNoiseWatts),
        PerDevice("receive_power_w", "W", "What it draws while it receives.", device => device.ReceiveWatts),
        PerDevice("backscatter_power_w", "W", "What it draws for backscatter.", device => device.BackscatterWatts),
        PerDevice("restart_level_j", "J", "The level at which it comes on again; 0 if it never goes off.", device =>
            device.RestartJoules ?? 0
        ),
        PerAp("full_duplex", "", "It may receive during its own WPT.", ap => ap.IsFullDuplex ? 1 : 0, kind: DatumKind.Flag),
        PerAp("self_interference", "", "The share of its WPT power that adds to its noise.", ap => ap.SelfInterference),
        new("rate_margin_db", "dB", "The margin of the fixed rate that every upload gets, if there is one.")
        {
            IsOptional = true,
            Get = (network, numbers) => numbers.Add(network.RateMarginDecibels ?? double.NaN),
        },
        PerDevice("buffer_bits", "bit", "The most work that waits at it.", device => device.BufferBits, mayBeUnlimited: true),
        PerDevice("buffer_tasks", "", "The most tasks that wait at it.", device => device.BufferTasks, mayBeUnlimited: true),
        Able("drop_old_when_full", "A full buffer drops its oldest tasks, and not the new one.", device => device.DropsOldWhenFull),
        Able("varied_tasks", "Its tasks have their own cycles per bit or deadlines.", device => device.HasVariedTasks),
        PerAp("edge_cores", "", "The cores of its server.", ap => ap.Cores, mayBeUnlimited: true),
        new("edge_sharing", "", "How its server divides its cores.")
        {
            Shape = [Dimension.Ap],
            Kind = DatumKind.Word,
            Words = SharingWords,
            Get = (network, numbers) => numbers.AddRange(network.AccessPoints.Select(ap => (double)ap.Sharing)),
        },
        PerAp("edge_cpu_energy_coefficient", "J·s²", "The κ in the cost of its server's cycles, η + κf².", ap => ap.CpuEnergyCoefficient),
        PerAp("backhaul_bps", "b/s", "Its backhaul's rate; 0 without one.", ap => ap.Backhaul?.BitsPerSecond ?? 0, mayBeUnlimited: true),
        PerAp("backhaul_latency_s", "s", "Its backhaul's latency each way.", ap => ap.Backhaul?.LatencySeconds ?? 0),
        PerAp("backhaul_energy_per_bit_j", "J", "What a bit on its backhaul costs.", ap => ap.Backhaul?.JoulesPerBit ?? 0),
        PerAp(
            "forward_above_s",
            "s",
            "The work from which it sends unplaced jobs to the cloud.",
            ap => ap.ForwardAboveSeconds,
            mayBeUnlimited: true
        ),
        OfCloud(
            "cloud_cpu_hz",
            "Hz",
            "The speed of one core of the cloud; 0 without a cloud.",
            cloud => cloud.CpuHertz,
            mayBeUnlimited: true
        ),
        OfCloud("cloud_cores", "", "Its cores.", cloud => cloud.Cores, mayBeUnlimited: true),
        new("cloud_sharing", "", "How it divides its cores.")
        {
            Kind = DatumKind.Word,
            Words = SharingWords,
            Get = (network, numbers) => numbers.Add((int)(network.Cloud?.Sharing ?? default)),
        },
        OfCloud("cloud_energy_per_cycle_j", "J", "What one of its cycles costs.", cloud => cloud.JoulesPerCycle),
        OfCloud("cloud_cpu_energy_coefficient", "J·s²", "The κ in the cost of its cycles.", cloud => cloud.CpuEnergyCoefficient),
        PerAp("antennas", "", "The number of its antennas.", ap => ap.Antennas, DatumKind.Whole),
        PerAp("ap_height_m", "m", "Its height above the devices.", ap => ap.HeightMetres),
        PerAp("steered_beam", "", "WPT without chosen beams is steered, and not isotropic.", ap => ap.SteersBeam ? 1 : 0, DatumKind.Flag),
        new("combining", "", "How an access point weighs its antennas to receive an upload.")
        {
            Kind = DatumKind.Word,
            Words = Array.ConvertAll(Enum.GetNames<Combining>(), name => name.ToLowerInvariant()),
            Get = (network, numbers) => numbers.Add((int)network.Combining),
        },
        One("area_width_m", "m", "The size of the area along x, from 0.", network => network.WidthMetres),
        One("area_height_m", "m", "The size of the area along y, from 0.", network => network.HeightMetres),
    ];

    private static string[] SharingWords => Array.ConvertAll(Enum.GetNames<ServerSharing>(), name => name.ToLowerInvariant());

    private static Field<Network> OfCloud(
        string name,
        string unit,
        string meaning,
        Func<Cloud, double> value,
        bool mayBeUnlimited = false
    ) =>
        new(name, unit, meaning)
        {
            MayBeUnlimited = mayBeUnlimited,
            Get = (network, numbers) => numbers.Add(network.Cloud is { } cloud ? value(cloud) : 0),
        };

    private static Field<Network> Able(string name, string meaning, Func<Device, bool> value) =>
        PerDevice(name, "", meaning, device => value(device) ? 1 : 0, DatumKind.Flag);

    private static Field<Network> One(string name, string unit, string meaning, Func<Network, double> value, DatumKind kind = default) =>
        new(name, unit, meaning) { Kind = kind, Get = (network, numbers) => numbers.Add(value(network)) };

    private static Field<Network> Flag(string name, string meaning, Func<Network, bool> value) =>
        One(name, "", meaning, network => value(network) ? 1 : 0, DatumKind.Flag);

    private static Field<Network> PerAp(
        string name,
        string unit,
        string meaning,
        Func<AccessPoint, double> value,
        DatumKind kind = default,
        bool mayBeUnlimited = false
    ) =>
        new(name, unit, meaning)
        {
            Shape = [Dimension.Ap],
            Kind = kind,
            MayBeUnlimited = mayBeUnlimited,
            Get = (network, numbers) => numbers.AddRange(network.AccessPoints.Select(value)),
        };

    private static Field<Network> PerDevice(
        string name,
        string unit,
        string meaning,
        Func<Device, double> value,
        DatumKind kind = default,
        bool mayBeUnlimited = false
    ) =>
        new(name, unit, meaning)
        {
            Shape = [Dimension.Device],
            Kind = kind,
            MayBeUnlimited = mayBeUnlimited,
            Get = (network, numbers) => numbers.AddRange(network.Devices.Select(value)),
        };
}
