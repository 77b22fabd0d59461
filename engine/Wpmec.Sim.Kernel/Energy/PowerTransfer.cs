namespace Wpmec.Sim.Kernel;

/// <summary>The WPT phase: some access points broadcast, all from the same instant, and every device harvests their sum.</summary>
internal sealed class PowerTransfer
{
    private readonly RunState state;
    private readonly Batteries batteries;
    private readonly TimedEvent ends;
    private readonly double[] harvestedWatts;
    private readonly double[] receivedWatts;

    // Longest first, so that the next to end is the last.
    private readonly List<WptWindow> sending = [];
    private double harvestedSeconds;

    public PowerTransfer(RunState state, Batteries batteries)
    {
        this.state = state;
        this.batteries = batteries;
        ends = new TimedEvent(state.Clock, Moment.WptEnds, End);
        harvestedWatts = Padded(state.DeviceCount);
        receivedWatts = Padded(state.DeviceCount);
    }

    public void Start(ReadOnlySpan<WptWindow> windows)
    {
        if (windows is [var first, ..])
        {
            sending.AddRange(windows);
            sending.Sort(static (a, b) => b.Seconds.CompareTo(a.Seconds) is not 0 and var order ? order : b.AccessPoint - a.AccessPoint);
            (harvestedSeconds, state.Totals.WptAccessPoint, state.Totals.WptSources) = (0, first.AccessPoint, windows.Length);
            ScheduleEnd();
        }
    }

    /// <summary>Harvests with the present gains, before they change.</summary>
    public void CatchUp(double now)
    {
        if (sending.Count > 0)
        {
            HarvestUntil(Math.Min(now - state.Timing.DecisionDelaySeconds, sending[^1].Seconds));
        }
    }

    private void ScheduleEnd() => state.Clock.At(state.WindowEnd(state.Timing.DecisionDelaySeconds, sending[^1].Seconds), ends);

    private void End(double now)
    {
        var window = sending[^1];
        HarvestUntil(window.Seconds);
        sending.RemoveAt(sending.Count - 1);
        state.Totals.WptJoules += window.Watts * window.Seconds;
        state.Events?.Add(
            new PhaseRecord(Phase.Wpt, state.Timing.DecisionDelaySeconds, now)
            {
                AccessPoint = window.AccessPoint,
                Joules = window.Watts * window.Seconds,
            }
        );
        if (sending.Count > 0)
        {
            ScheduleEnd();
        }
    }

    private void HarvestUntil(double seconds)
    {
        if (seconds <= harvestedSeconds)
        {
            return;
        }

        var received = receivedWatts;
        for (var k = 0; k < sending.Count; k++)
        {
            var downlink = state.Downlink(sending[k].AccessPoint);
            var watts = sending[k].Watts;
            for (var i = 0; i < received.Length; i += Width)
            {
                Store(received, i, (k == 0 ? Lanes.Zero : Load(received, i)) + Load(downlink, i) * watts);
            }
        }

        if (state.Network.LinearEfficiencies is null)
        {
            for (var i = 0; i < state.DeviceCount; i++)
            {
                harvestedWatts[i] = AskHarvester(i, received[i]);
            }
        }
        else
        {
            Physics.HarvestedWatts(state.Network, wptWatts: 1, received, harvestedWatts);
        }

        batteries.Charge(harvestedWatts, state.Timing.DecisionDelaySeconds + harvestedSeconds, seconds - harvestedSeconds);
        harvestedSeconds = seconds;
    }

    private double AskHarvester(int device, double received)
    {
        double watts;
        try
        {
            watts = state.Network.DeviceArray[device].Harvester.HarvestedWatts(received);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw($"{state.Setup.HarvesterName(device)} of device {device}", state.Clock.Slot, exception);
        }

        return watts >= 0 && watts <= received * (1 + RunState.Tolerance)
            ? watts
            : throw RunFailedException.Broke(
                state.Setup.HarvesterName(device),
                state.Clock.Slot,
                $"device {device} harvests {watts} W from {received} W; the output must be from 0 to the input"
            );
    }
}
