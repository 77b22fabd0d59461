namespace Wpmec.Plugins.Baselines;

/// <summary>
/// WPT at full power. It adds one source after another: the one that stores the most, with each joule weighted by how empty its battery is.
/// Access points that would store the same take turns, because a source has less time for its own devices' uploads.
/// </summary>
internal sealed class Charging(Network network, int mostSources, double seconds)
{
    private readonly bool[] isSource = new bool[network.AccessPoints.Count];
    private readonly double[] receivedWatts = new double[network.Devices.Count];
    private readonly double[] trialWatts = new double[network.Devices.Count];
    private readonly double[] harvestedWatts = new double[network.Devices.Count];
    private readonly Turns turns = new(network.AccessPoints.Count);
    private readonly double fullSeconds = seconds;
    private double seconds = seconds;
    private int sources;

    public void Decide(Slot slot, Decision decision)
    {
        seconds = fullSeconds;
        Array.Clear(isSource);
        Array.Clear(receivedWatts);
        var worth = 0.0;
        var line = turns.Line();
        for (sources = 0; sources < mostSources; sources++)
        {
            var best = -1;
            foreach (var accessPoint in line)
            {
                if (!isSource[accessPoint] && WorthWith(slot, accessPoint) is var trial && trial > worth)
                {
                    (best, worth) = (accessPoint, trial);
                }
            }

            if (best < 0)
            {
                return;
            }

            AddSource(slot, best, receivedWatts);
            isSource[best] = true;
            turns.Serve(best);
            decision.TransferPower(best, network.AccessPoints[best].MaxWptWatts, seconds);
        }
    }

    /// <summary>Cuts this slot's windows to a length, if they are longer.</summary>
    public void Shorten(Decision decision, double mostSeconds)
    {
        seconds = Math.Min(seconds, mostSeconds);
        for (var k = 0; k < decision.WptWindows.Count; k++)
        {
            decision.WptWindows[k] = decision.WptWindows[k] with { Seconds = seconds };
        }
    }

    /// <summary>Gives this slot's windows their start, for a scheduler that gives its uploads theirs.</summary>
    public void SetStarts(Decision decision)
    {
        for (var k = 0; k < decision.WptWindows.Count; k++)
        {
            decision.WptWindows[k] = decision.WptWindows[k] with { StartSeconds = network.Timing.DecisionDelaySeconds };
        }
    }

    /// <summary>When an access point is free for the upload of a device with or without SWIPT, in seconds after the decision takes effect.</summary>
    public double FreeFrom(int accessPoint, bool swipt) =>
        isSource[accessPoint] || (sources > 0 && !swipt) ? seconds + network.Timing.SwitchSeconds : 0;

    /// <summary>A slot's harvest from the present sources or, while the batteries are too full for any, from the device's best.</summary>
    public double ExpectedJoules(Slot slot, int device)
    {
        var watts = receivedWatts[device];
        for (var accessPoint = 0; sources == 0 && accessPoint < isSource.Length; accessPoint++)
        {
            watts = Math.Max(watts, slot.Downlink(accessPoint)[device] * network.AccessPoints[accessPoint].MaxWptWatts);
        }

        return watts > 0 ? network.Devices[device].Harvester.HarvestedWatts(watts) * seconds : 0;
    }

    private double WorthWith(Slot slot, int accessPoint)
    {
        AddSource(slot, accessPoint, trialWatts);
        Physics.HarvestedWatts(network, wptWatts: 1, trialWatts, harvestedWatts);
        var worth = 0.0;
        for (var i = 0; i < harvestedWatts.Length; i++)
        {
            var capacity = network.Devices[i].BatteryCapacityJoules;
            var room = capacity - slot.BatteryJoules[i];
            worth += Math.Min(harvestedWatts[i] * seconds, room) * room / capacity;
        }

        return worth;
    }

    private void AddSource(Slot slot, int accessPoint, double[] sumWatts)
    {
        var gains = slot.Downlink(accessPoint);
        for (var i = 0; i < gains.Length; i++)
        {
            sumWatts[i] = receivedWatts[i] + gains[i] * network.AccessPoints[accessPoint].MaxWptWatts;
        }
    }
}
