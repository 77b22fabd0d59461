namespace Wpmec.Sim.Kernel;

/// <summary>Draws the work that arrives at the end of each slot, from each group's model.</summary>
internal sealed class ArrivalProcess(RunState state, TaskDevices? tasks)
{
    private readonly ArrivalSource[] sources = [.. state.Setup.Arrivals.Where(source => !source.Arrivals.Model.IsSaturated)];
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

            for (var k = 0; tasks is not null && k < devices.Length; k++)
            {
                if (arrived[devices[k]] > 0 && tasks[devices[k]] is { } device)
                {
                    AddTasks(arrivals, k, device, scale);
                }
            }
        }
    }

    private void AddTasks(Named<IArrivals> arrivals, int place, TaskDevice device, double scale)
    {
        var sum = 0.0;
        try
        {
            if (arrivals.Model.SplitIntoTasks(state.Clock.Slot, place, drawn[place]) is not { } sizes)
            {
                device.Accept(drawn[place] * scale);
                return;
            }

            foreach (var bits in sizes)
            {
                sum += bits >= 0 ? bits : double.NaN;
                if (bits * scale > 0)
                {
                    device.Accept(bits * scale);
                }
            }
        }
        catch (Exception exception) when (exception is not RunFailedException && RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(arrivals.Name, state.Clock.Slot, exception);
        }

        if (!(Math.Abs(sum - drawn[place]) <= RunState.Tolerance * drawn[place]))
        {
            throw RunFailedException.Broke(
                arrivals.Name,
                state.Clock.Slot,
                $"device {device.Index}: {drawn[place]} bits arrive, but their tasks have {sum}; the sizes must be at least 0 and add up"
            );
        }
    }
}
