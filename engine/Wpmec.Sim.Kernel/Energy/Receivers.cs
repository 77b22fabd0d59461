namespace Wpmec.Sim.Kernel;

/// <summary>
/// The harvest of the devices in which it depends on what they do: those that cannot harvest while they send or compute, those that reflect
/// part of the power, and those that take a share of a download's. All of it passes through one harvester.
/// </summary>
internal sealed class Receivers(Network network, Charging charging, Accounts accounts, Journal journal)
{
    private readonly Receiver?[] ofDevice = new Receiver?[network.Devices.Count];
    private readonly List<Receiver> all = [];

    private Flow Harvest => field ??= accounts.Sources.Add(isInStep: false);

    private Flow Decoding => field ??= accounts.Consumers.Add(isInStep: false);

    public void Sending(int device, bool isSending, double reflectedShare, double now)
    {
        var receiver = Of(device, now);
        (receiver.IsSending, receiver.ReflectedShare) = (isSending, isSending ? reflectedShare : 0);
        Update(receiver, now);
    }

    public void Computing(int device, bool isComputing, double now)
    {
        if (Of(device, now) is var receiver && receiver.IsComputing != isComputing)
        {
            receiver.IsComputing = isComputing;
            Update(receiver, now);
        }
    }

    /// <summary>A download begins or ends. Several access points may send to one device at once.</summary>
    public void Receiving(int device, bool begins, double splitWatts, double now)
    {
        var receiver = Of(device, now);
        receiver.Downloads += begins ? 1 : -1;
        receiver.SplitWatts = receiver.Downloads == 0 ? 0 : Math.Max(0, receiver.SplitWatts + (begins ? splitWatts : -splitWatts));
        Update(receiver, now);
        if (begins && receiver.Downloads == 1)
        {
            receiver.ReceivesSince = now;
            Decoding.Run(device, network.DeviceArray[device].ReceiveWatts, now, network.Timing.SlotSeconds - now);
        }
        else if (
            receiver.Downloads == 0
            && accounts.Stop(Decoding, device, Math.Max(0, now - receiver.ReceivesSince), now) is > 0 and var joules
        )
        {
            journal.Events?.Add(new PhaseRecord(Phase.Receive, receiver.ReceivesSince, now) { Device = device, Joules = joules });
        }
    }

    private Receiver Of(int device, double now)
    {
        if (ofDevice[device] is null)
        {
            if (all.Count == 0)
            {
                charging.Changed += UpdateAll;
            }

            all.Add(ofDevice[device] = new Receiver(device));
            charging.Detach(device, now);
        }

        return ofDevice[device]!;
    }

    private void UpdateAll(double now)
    {
        foreach (var receiver in all)
        {
            Update(receiver, now);
        }
    }

    private void Update(Receiver receiver, double now)
    {
        var (index, device) = (receiver.Device, network.DeviceArray[receiver.Device]);
        var input = charging.IncidentWatts(index) * (1 - receiver.ReflectedShare) + receiver.SplitWatts;
        var possible = input > 0 ? charging.AskHarvester(index, input) : 0;
        var isBlocked = (receiver.IsSending && !device.HarvestsWhileSending) || (receiver.IsComputing && !device.HarvestsWhileComputing);
        var (watts, lostWatts) = isBlocked ? (0, possible) : (possible, 0.0);
        if (watts != Harvest.Watts[index] || lostWatts != receiver.LostWatts)
        {
            var seconds = Math.Max(0, now - receiver.Since);
            accounts.Stop(Harvest, index, seconds, now);
            journal.LostHarvest(index, receiver.Since, now, receiver.LostWatts * seconds);
            (receiver.Since, receiver.LostWatts) = (now, lostWatts);
            Harvest.Run(index, watts, now, network.Timing.SlotSeconds - now);
        }
    }

    private sealed class Receiver(int device)
    {
        public int Device => device;

        public bool IsSending { get; set; }

        public bool IsComputing { get; set; }

        public double ReflectedShare { get; set; }

        public int Downloads { get; set; }

        public double ReceivesSince { get; set; }

        public double SplitWatts { get; set; }

        /// <summary>What it would harvest if it were not busy.</summary>
        public double LostWatts { get; set; }

        public double Since { get; set; }
    }
}
