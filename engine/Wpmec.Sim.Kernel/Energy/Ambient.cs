namespace Wpmec.Sim.Kernel;

/// <summary>The power that reaches the batteries from their surroundings, steadily through each slot.</summary>
internal sealed class Ambient(RunSetup setup, Accounts accounts, Journal journal)
{
    private readonly Flow flow = accounts.Sources.Add(isInStep: true);
    private readonly double[] drawn = new double[setup.Network.Devices.Count];
    private readonly double slotSeconds = setup.Network.Timing.SlotSeconds;
    private readonly (AmbientSource Source, ModelOutput.SlotDraw Draw)[] sources =
    [
        .. setup.Ambient.Select(source => (source, (ModelOutput.SlotDraw)source.Ambient.Model.Draw)),
    ];

    public double[] Watts => flow.Watts;

    public void BeginSlot(long slot)
    {
        flow.RunAll(0, slotSeconds);
        foreach (var ((ambient, devices), draw) in sources)
        {
            ModelOutput.Draw(ambient.Name, draw, slot, devices, drawn.AsSpan(0, devices.Length), watts => $"the power is {watts} W; it");
            for (var k = 0; k < devices.Length; k++)
            {
                flow.Watts[devices[k]] = drawn[k];
                if (drawn[k] > 0)
                {
                    journal.HarvestedAmbient(devices[k], drawn[k] * slotSeconds);
                }
            }
        }
    }

    public void EndSlot() => accounts.StopAll(flow, slotSeconds, slotSeconds);
}
