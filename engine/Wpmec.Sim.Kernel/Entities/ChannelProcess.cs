namespace Wpmec.Sim.Kernel;

/// <summary>Draws the gains at the start of each slot; they hold until its end.</summary>
internal sealed class ChannelProcess(RunState state)
{
    private readonly Named<IChannel> channel = state.Setup.Channel;

    public void Draw()
    {
        try
        {
            channel.Model.Draw(state.Clock.Slot, state.View.UplinkGains, state.View.DownlinkGains);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(channel.Name, state.Clock.Slot, exception);
        }

        Check("uplink", state.View.UplinkGains);
        Check("downlink", state.View.DownlinkGains);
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
