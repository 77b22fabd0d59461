namespace Wpmec.Sim.Tests;

/// <summary>Asks a scheduler about a state of the test's own making.</summary>
internal abstract class OneSlot : Sandbox
{
    protected (Slot Slot, Decision Decision) Ask(string yaml, Action<Slot> arrange)
    {
        var builder = new RunBuilder(Settings(yaml), seed: 1);
        var (slot, decision) = (new Slot(builder.Network), new Decision(builder.Network.Devices.Count));
        arrange(slot);
        builder.BuildScheduler().Model.Decide(slot, decision);
        return (slot, decision);
    }

    protected static void Fill(double[] values, Func<double> draw)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = draw();
        }
    }
}
