namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Another model's tasks, at instants and with needs that both implementations know. Many are round, so that events coincide.</summary>
internal sealed class KnownInstants(IArrivals model, Device device, double slotSeconds, int seed) : IArrivals
{
    private readonly Random random = new(seed);
    private double[][] sizes = [];
    private double[][] instants = [];
    private (double?, double?)[][] needs = [];

    public bool IsSaturated => model.IsSaturated;

    public bool DescribesTasks => device.HasVariedTasks;

    public static IArrivals For(IArrivals model, Network network, int device) =>
        network.Devices[device].HasArrivalsAtAnyTime || network.Devices[device].HasVariedTasks
            ? new KnownInstants(
                model,
                network.Devices[device],
                network.Timing.SlotSeconds,
                (int)network.Devices[device].CyclesPerBit + device
            )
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
        double? Around(double mean) => mean * random.Pick(0.5, 1, 2, random.LogUniform(0.2, 3));
        needs = DescribesTasks
            ? Array.ConvertAll(sizes, tasks => Array.ConvertAll(tasks, _ => (Around(device.CyclesPerBit), Around(device.DeadlineSeconds))))
            : [];
    }

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => sizes[place];

    public IEnumerable<double> ArrivalSeconds(long slot, int place) => instants[place];

    public IEnumerable<(double? CyclesPerBit, double? DeadlineSeconds)> DescribeTasks(long slot, int place) => needs[place];
}
