namespace Wpmec.Sim.Kernel;

/// <summary>The WPT phase: one access point broadcasts, and every device harvests.</summary>
internal sealed class PowerTransfer
{
    private readonly RunState state;
    private readonly Batteries batteries;
    private readonly TimedEvent ends;
    private readonly double[] harvestedWatts;
    private WptWindow window;

    public PowerTransfer(RunState state, Batteries batteries)
    {
        this.state = state;
        this.batteries = batteries;
        ends = new TimedEvent(state.Clock, Moment.WptEnds, End);
        harvestedWatts = Padded(state.DeviceCount);
    }

    public void Start(WptWindow wpt, double now)
    {
        window = wpt;
        state.Clock.At(AccessPointRadio.WindowEnd(state.Timing, now, wpt.Seconds), ends);
    }

    private void End(double now)
    {
        var downlink = state.View.Downlink(window.AccessPoint);
        if (state.Network.LinearEfficiencies is null)
        {
            for (var i = 0; i < downlink.Length; i++)
            {
                harvestedWatts[i] = AskHarvester(i, downlink[i] * window.Watts);
            }
        }
        else
        {
            Physics.HarvestedWatts(state.Network, window.Watts, downlink, harvestedWatts);
        }

        batteries.Charge(harvestedWatts, window.Seconds);
        state.Totals.WptAccessPoint = window.AccessPoint;
        state.Totals.WptJoules = window.Watts * window.Seconds;
        state.Events?.Add(
            new PhaseRecord(Phase.Wpt, state.Timing.DecisionDelaySeconds, now)
            {
                AccessPoint = window.AccessPoint,
                Joules = state.Totals.WptJoules,
            }
        );
    }

    private double AskHarvester(int device, double receivedWatts)
    {
        double watts;
        try
        {
            watts = state.Network.DeviceArray[device].Harvester.HarvestedWatts(receivedWatts);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw($"{state.Setup.HarvesterName(device)} of device {device}", state.Clock.Slot, exception);
        }

        return watts >= 0 && watts <= receivedWatts * (1 + RunState.Tolerance)
            ? watts
            : throw RunFailedException.Broke(
                state.Setup.HarvesterName(device),
                state.Clock.Slot,
                $"device {device} harvests {watts} W from {receivedWatts} W; the output must be from 0 to the input"
            );
    }
}
