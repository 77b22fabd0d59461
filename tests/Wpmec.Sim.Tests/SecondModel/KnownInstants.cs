namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Another model's tasks, at instants that both implementations know. Many are round, so that events coincide.</summary>
internal sealed class KnownInstants(IArrivals model, double slotSeconds, int seed) : IArrivals
{
    private readonly Random random = new(seed);
    private double[][] sizes = [];
    private double[][] instants = [];

    public bool IsSaturated => model.IsSaturated;

    public static IArrivals For(IArrivals model, Network network, int device) =>
        network.Devices[device].HasArrivalsAtAnyTime
            ? new KnownInstants(model, network.Timing.SlotSeconds, (int)network.Devices[device].CyclesPerBit + device)
            : model;

    public void Draw(long slot, Span<double> bits)
    {
        model.Draw(slot, bits);
        sizes =
        [
            .. bits.ToArray()
                .Select((amount, place) => amount > 0 ? (model.SplitIntoTasks(slot, place, amount) ?? [amount]).ToArray() : []),
        ];
        instants = Array.ConvertAll(sizes, tasks =>
            tasks.Select(_ => slotSeconds * random.Pick(random.NextDouble(), random.Next(10) / 10.0)).Order().ToArray()
        );
    }

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => sizes[place];

    public IEnumerable<double> ArrivalSeconds(long slot, int place) => instants[place];
}
