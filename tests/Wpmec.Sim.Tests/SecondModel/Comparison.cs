namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>One scenario: the second model runs it with random decisions that it finds affordable, and the kernel replays them.</summary>
internal sealed class Comparison : IComparison
{
    private readonly RunSettings settings;
    private readonly World world;
    private readonly List<State> states;

    /// <summary>The decisions up to one that a battery only just could not pay for.</summary>
    private (List<Plan> Plans, double Joules)? overdraft;

    public Comparison(RunSettings settings, Random random, bool hasReceivers)
    {
        this.settings = settings;
        world = new World(settings);
        states = [State.Initial(world)];
        while (Plans.Count < world.Slots)
        {
            RunAffordable(RandomCases.Decide(random, world, states[^1], hasReceivers));
        }

        states[^1].Note(Situation.Refused, overdraft is not null);
    }

    public string Decisions => string.Join('\n', Plans);

    private List<Plan> Plans { get; } = [];

    public bool HasSeen(string situation) => states[^1][situation] > 0;

    public List<string> Differences()
    {
        var differences = new List<string>();
        try
        {
            var run = new Observed(settings, (slot, decision) => Replay(slot, decision, differences));
            if (differences.Count == 0)
            {
                differences.AddRange(Readings.Differences(Readings.Metrics(world, states[^1]), name => run.Metrics[name]));
            }
        }
        catch (RunFailedException failure)
        {
            differences.Add($"only the kernel fails: {failure.Message}");
        }

        if (differences.Count == 0 && overdraft is var (plans, joules) && !KernelRefuses(plans))
        {
            differences.Add($"slot {plans.Count - 1}: the kernel allows an overdraft of {joules} J by {plans[^1]}");
        }

        return differences;
    }

    private void RunAffordable(Plan plan)
    {
        for (var attempt = 0; ; attempt++)
        {
            var (after, shortfalls) = new SlotRun(world, states[^1], _ => plan.ToOrders(world.Network.Timing)).Run();
            if (shortfalls.Max() <= 0)
            {
                Plans.Add(plan);
                states.Add(after);
                return;
            }

            // The kernel's tolerance is 1e-7 of at most a millijoule.
            if (shortfalls.Max() > 1e-9 && !(overdraft?.Joules < shortfalls.Max()))
            {
                overdraft = ([.. Plans, plan], shortfalls.Max());
            }

            plan = RandomCases.Cheaper(plan, shortfalls, giveUp: attempt >= 2);
        }
    }

    private void Replay(Slot slot, Decision decision, List<string> differences)
    {
        var index = (int)slot.Index;
        if (differences.Count == 0)
        {
            var expected = Readings.View(world, states[index], states[Math.Max(0, index - 1)]);
            differences.AddRange(
                Readings.Differences(expected, Readings.View(slot).GetValueOrDefault).Select(line => $"slot {index}, {line}")
            );
            var gain = world.Uplink(index * world.Network.Timing.ChannelUpdates, 0, 0);
            if ((slot.Uplink(0)[0] == gain) != (gain == 0 || world.Network.EstimationErrorDecibels == 0))
            {
                differences.Add($"slot {index}: the scheduler sees {slot.Uplink(0)[0]} for a gain of {gain}");
            }
        }

        Plans[index].WriteTo(decision);
    }

    private bool KernelRefuses(List<Plan> plans)
    {
        try
        {
            _ = new Observed(settings with { Slots = plans.Count }, (slot, decision) => plans[(int)slot.Index].WriteTo(decision));
            return false;
        }
        catch (RunFailedException)
        {
            return true;
        }
    }
}
