namespace Wpmec.Sim.Kernel;

/// <summary>Draws the work that arrives at the end of each slot, from each group's model.</summary>
internal sealed class ArrivalProcess(RunState state)
{
    private readonly ArrivalSource[] sources = [.. state.Setup.Arrivals];
    private readonly double[] drawn = new double[state.DeviceCount];

    public void Draw()
    {
        var arrived = state.View.Arrived;
        foreach (var (arrivals, devices, scale) in sources)
        {
            var bits = drawn.AsSpan(0, devices.Length);
            bits.Clear();
            try
            {
                arrivals.Model.Draw(state.Clock.Slot, bits);
            }
            catch (Exception exception) when (RunFailedException.IsFailure(exception))
            {
                throw RunFailedException.Threw(arrivals.Name, state.Clock.Slot, exception);
            }

            if (ModelOutput.FirstInvalid(bits) is >= 0 and var invalid)
            {
                throw RunFailedException.Broke(
                    arrivals.Name,
                    state.Clock.Slot,
                    $"device {devices[invalid]}: {bits[invalid]} bits arrive; the amount must be finite and at least 0"
                );
            }

            for (var k = 0; k < devices.Length; k++)
            {
                arrived[devices[k]] = bits[k] * scale;
            }
        }
    }
}
