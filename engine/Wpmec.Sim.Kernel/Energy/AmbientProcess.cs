namespace Wpmec.Sim.Kernel;

/// <summary>Draws the power that reaches the batteries from their surroundings, at the start of each slot.</summary>
internal sealed class AmbientProcess(RunState state)
{
    private readonly double[] drawn = new double[state.DeviceCount];

    public void Draw()
    {
        for (var source = 0; source < state.Setup.Ambient.Count; source++)
        {
            var (ambient, devices) = state.Setup.Ambient[source];
            var watts = drawn.AsSpan(0, devices.Length);
            watts.Clear();
            try
            {
                ambient.Model.Draw(state.Clock.Slot, watts);
            }
            catch (Exception exception) when (RunFailedException.IsFailure(exception))
            {
                throw RunFailedException.Threw(ambient.Name, state.Clock.Slot, exception);
            }

            if (ModelOutput.FirstInvalid(watts) is >= 0 and var invalid)
            {
                throw RunFailedException.Broke(
                    ambient.Name,
                    state.Clock.Slot,
                    $"device {devices[invalid]}: the power is {watts[invalid]} W; it must be finite and at least 0"
                );
            }

            for (var k = 0; k < devices.Length; k++)
            {
                var joules = watts[k] * state.Timing.SlotSeconds;
                state.View.Ambient[devices[k]] = watts[k];
                state.HarvestedJoules[devices[k]] += joules;
                state.Totals.AmbientJoules += joules;
                if (joules > 0)
                {
                    state.Events?.Add(new PhaseRecord(Phase.Ambient, 0, state.Timing.SlotSeconds) { Device = devices[k], Joules = joules });
                }
            }
        }
    }
}
