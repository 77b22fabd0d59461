namespace Wpmec.Sim.Kernel;

/// <summary>Draws the gains, which hold until the next draw, and gives the scheduler its estimate of each slot's first.</summary>
internal sealed class ChannelProcess(RunState state)
{
    private readonly Named<IChannel> channel = state.Setup.Channel;
    private readonly double[] errors = state.Network.EstimationErrorDecibels > 0 ? Padded(state.UplinkGains.Length) : [];

    /// <param name="update">The draw's number within the slot.</param>
    public void Draw(int update)
    {
        try
        {
            channel.Model.Draw(state.Clock.Slot * state.Timing.ChannelUpdates + update, state.UplinkGains, state.DownlinkGains);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(channel.Name, state.Clock.Slot, exception);
        }

        Check("uplink", state.UplinkGains);
        Check("downlink", state.DownlinkGains);
        if (update == 0 && errors.Length > 0)
        {
            Estimate(state.UplinkGains, state.View.UplinkGains);
            Estimate(state.DownlinkGains, state.View.DownlinkGains);
        }
    }

    private void Estimate(ReadOnlySpan<double> gains, Span<double> seen)
    {
        state.Setup.EstimationErrors!.FillNormal(errors);
        var deviation = state.Network.EstimationErrorDecibels * (Math.Log(10) / 10);
        for (var i = 0; i < gains.Length; i += Width)
        {
            Store(seen, i, Load(gains, i) * Exp(Load(errors, i) * deviation));
        }
    }

    private void Check(string direction, double[] gains)
    {
        if (ModelOutput.FirstInvalid(gains) is >= 0 and var pair)
        {
            var (accessPoint, device) = Math.DivRem(pair, state.DeviceCount);
            throw RunFailedException.Broke(
                channel.Name,
                state.Clock.Slot,
                $"device {device}, AP {accessPoint}: the {direction} gain is {gains[pair]}; it must be finite and at least 0"
            );
        }
    }
}
