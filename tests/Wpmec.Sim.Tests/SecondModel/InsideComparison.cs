namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>One scenario with a scheduler that places windows and reacts. The kernel must make the same calls, and show the same in each.</summary>
internal sealed class InsideComparison : IComparison
{
    private readonly RunSettings settings;
    private readonly World world;
    private readonly State end;
    private readonly List<(Call Call, Orders Orders)> calls = [];
    private (int Call, Orders Orders)? overdraft;
    private int replayed;

    public InsideComparison(RunSettings settings, Random random, bool hasReceivers, bool hasServers, bool isRound)
    {
        this.settings = settings;
        world = new World(settings);
        end = State.Initial(world);
        while (end.Slot < world.Slots)
        {
            var opening = end.BatteryJoules;
            (end, _) = new SlotRun(world, end, call =>
                Decide(
                    new RandomOrders(random, world, call, hasReceivers, isRound),
                    call,
                    opening,
                    hasServers ? TaskOrders.Draw(random, world, call.State) : TaskOrders.None
                )
            ).Run();
        }

        end.Note(InsideSituation.Refused, overdraft is not null);
    }

    public string Decisions =>
        string.Join('\n', calls.Take(replayed).Select(entry => $"{Name(entry.Call)}, woken by {entry.Call.Causes}: {entry.Orders}"));

    public bool HasSeen(string situation) => end[situation] > 0;

    public List<string> Differences()
    {
        var differences = new List<string>();
        try
        {
            var metrics = RunKernel(settings, (slot, decision) => Replay(slot, decision, differences));
            if (differences.Count == 0)
            {
                differences.AddRange(
                    calls.Skip(replayed).Take(1).Select(entry => $"{Name(entry.Call)}: the kernel makes no call for {entry.Call.Causes}")
                );
                differences.AddRange(Readings.Differences(Readings.Metrics(world, end), name => metrics[name]));
            }
        }
        catch (RunFailedException failure)
        {
            differences.Add($"only the kernel fails: {failure.Message}");
        }

        if (differences.Count == 0 && overdraft is var (index, orders) && !KernelRefuses(index, orders))
        {
            differences.Add($"{Name(calls[index].Call)}: the kernel allows an overdraft by {orders}");
        }

        return differences;
    }

    private static string Name(Call call) => $"slot {call.State.Slot} at {call.Now:G6} s";

    private static RunMetrics RunKernel(RunSettings settings, Action<Slot, Decision> decide)
    {
        using var built = new RunBuilder(settings, settings.Seed).Build(
            new Named<IScheduler>("scheduler 'test'", new Observed.Deciding(decide))
        );
        var sources = built.Arrivals.Select(source =>
            source with
            {
                Arrivals = new("arrivals 'test'", KnownInstants.For(source.Arrivals.Model, built.Network, source.Devices[0])),
            }
        );
        return new SimulationRun(built with { Arrivals = [.. sources] }, null, null).Run();
    }

    private Orders Decide(RandomOrders scheduler, Call call, double[] openingJoules, TaskOrders tasks)
    {
        overdraft = scheduler.Overdraft(openingJoules) is { } tooMuch ? (calls.Count, tooMuch) : overdraft;
        calls.Add((call, scheduler.Decide() with { Tasks = tasks }));
        return calls[^1].Orders;
    }

    private void Replay(Slot slot, Decision decision, List<string> differences)
    {
        if (differences.Count > 0)
        {
            return;
        }

        if (replayed == calls.Count)
        {
            differences.Add($"slot {slot.Index} at {slot.NowSeconds} s: only the kernel calls, for {slot.Causes}");
            return;
        }

        var (call, orders) = calls[replayed];
        var expected = CallReadings.View(world, call, replayed == 0 ? State.Initial(world) : calls[replayed - 1].Call.State);
        differences.AddRange(
            Readings.Differences(expected, CallReadings.View(slot).GetValueOrDefault).Select(line => $"{Name(call)}, {line}")
        );
        if (differences.Count == 0)
        {
            orders.WriteTo(slot, decision);
            replayed++;
        }
    }

    private bool KernelRefuses(int index, Orders orders)
    {
        var script = new Queue<Orders>([.. calls.Take(index).Select(entry => entry.Orders), orders]);
        try
        {
            RunKernel(settings with { Slots = calls[index].Call.State.Slot + 1 }, (slot, decision) =>
                script.Dequeue().WriteTo(slot, decision)
            );
            return false;
        }
        catch (RunFailedException failure)
        {
            return script.Count == 0 && failure.Message.Contains("battery", StringComparison.Ordinal);
        }
    }
}
