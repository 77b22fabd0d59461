namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>A task, or a slot's bits, and the time in its slot at which it arrives.</summary>
internal sealed record Arrival(int Id, int Slot, double Seconds, int Device, double Bits, double CyclesPerBit, double DeadlineSeconds);

/// <summary>A run's network and all its random draws, from models built afresh with the run's seed.</summary>
internal sealed class World
{
    private readonly List<(double[] Uplink, double[] Downlink)> gains = [];

    public World(RunSettings settings)
    {
        var builder = new RunBuilder(settings, settings.Seed);
        Network = builder.Network;
        Slots = (int)settings.Slots;
        IsSaturated = new bool[DeviceCount];
        AmbientWatts = new double[Slots, DeviceCount];
        DrawChannel(builder.BuildChannel().Model);
        foreach (var (named, devices, scale) in builder.BuildArrivals())
        {
            DrawArrivals(KnownInstants.For(named.Model, Network, devices[0]), devices, scale);
        }

        foreach (var (named, devices) in builder.BuildAmbient())
        {
            DrawAmbient(named.Model, devices);
        }
    }

    public Network Network { get; }

    public int Slots { get; }

    public int DeviceCount => Network.Devices.Count;

    public bool[] IsSaturated { get; }

    public double[,] AmbientWatts { get; }

    public List<Arrival> Arrivals { get; } = [];

    public bool HasTasks(int device) => Network.Devices[device].HasTasks && !IsSaturated[device];

    public int DrawAt(int slot, double seconds) =>
        slot * Network.Timing.ChannelUpdates + (int)((seconds + SlotRun.Instant) / Network.Timing.ChannelSeconds);

    public double Uplink(int draw, int device, int accessPoint) => gains[draw].Uplink[accessPoint * DeviceCount + device];

    public double Downlink(int draw, int device, int accessPoint) => gains[draw].Downlink[accessPoint * DeviceCount + device];

    private void DrawChannel(IChannel channel)
    {
        var pairs = DeviceCount * Network.AccessPoints.Count;
        for (var draw = 0; draw < Slots * Network.Timing.ChannelUpdates; draw++)
        {
            gains.Add((new double[pairs], new double[pairs]));
            channel.Draw(draw, gains[draw].Uplink, gains[draw].Downlink);
        }
    }

    private void DrawArrivals(IArrivals model, int[] devices, double scale)
    {
        Array.ForEach(devices, device => IsSaturated[device] = model.IsSaturated);
        for (var slot = 0; slot < Slots && !model.IsSaturated; slot++)
        {
            var bits = new double[devices.Length];
            model.Draw(slot, bits);
            foreach (var (place, amount) in bits.Index().Where(entry => entry.Item > 0))
            {
                var sizes = model.SplitIntoTasks(slot, place, amount) ?? [amount];
                var device = Network.Devices[devices[place]];
                var instants = device.HasArrivalsAtAnyTime ? model.ArrivalSeconds(slot, place)!.ToArray() : null;
                var needs = device.HasVariedTasks ? model.DescribeTasks(slot, place)!.ToArray() : null;
                foreach (var (k, size) in sizes.Index())
                {
                    Arrivals.Add(
                        new Arrival(
                            Arrivals.Count,
                            slot,
                            instants?[k] ?? Network.Timing.SlotSeconds,
                            devices[place],
                            size * scale,
                            needs?[k].CyclesPerBit ?? device.CyclesPerBit,
                            needs?[k].DeadlineSeconds ?? device.DeadlineSeconds
                        )
                    );
                }
            }
        }
    }

    private void DrawAmbient(IAmbient model, int[] devices)
    {
        for (var slot = 0; slot < Slots; slot++)
        {
            var watts = new double[devices.Length];
            model.Draw(slot, watts);
            foreach (var (place, device) in devices.Index())
            {
                AmbientWatts[slot, device] = watts[place];
            }
        }
    }
}
