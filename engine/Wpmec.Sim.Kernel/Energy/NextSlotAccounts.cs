namespace Wpmec.Sim.Kernel;

/// <summary>The paper's rule: a slot's work spends at most its opening level, and the harvest and the cap apply at its end.</summary>
internal sealed class NextSlotAccounts(Network network, Referee referee, Journal journal) : Accounts(network, referee, journal)
{
    private BatteryCourse? forTheLog;

    public override void BeginSlot()
    {
        Course = Journal.Events is null
            ? null
            : forTheLog ??= new BatteryCourse(Network, new FlowSum(Opening.Length), Consumers, IdleWatts, Journal);
        base.BeginSlot();
    }

    public override Statement Read(int first, double now)
    {
        var spent = Consumers.JoulesBy(first, Splat(now));
        return new Statement(Load(Opening, first) - spent, Sources.JoulesBy(first, Splat(now)), spent, Lanes.Zero);
    }

    /// <summary>The work has only the opening level, and the idle power has the harvest so far too.</summary>
    public override Lanes SecondsLeft(int first, double now, Lanes justAfter)
    {
        var (account, work, idle) = (Read(first, now), Consumers.WattsAt(first, justAfter), Load(IdleWatts, first));
        var forIdling = account.UsableJoules + account.HarvestedJoules - idle * now;
        return Min(Lasts(account.UsableJoules, work, first), Lasts(forIdling, work + idle - Sources.WattsAt(first, justAfter), first));
    }

    protected override double Close()
    {
        var (levels, harvested, spent, overflow) = (Opening, Sources.Booked, Consumers.Booked, Lanes.Zero);
        var (seconds, capacity, idleJoules) = (Network.Timing.SlotSeconds, Capacity, IdleJoules);
        for (var i = 0; i < levels.Length; i += Width)
        {
            if (!All(AtMost(Load(spent, i), Load(levels, i) * (1 + Referee.Tolerance))))
            {
                throw Overdraft(i);
            }

            var left = Load(levels, i) - Load(spent, i) + Load(harvested, i);
            var idle = Min(Max(left, Lanes.Zero), Load(idleJoules, i));
            var closing = Min(left - idle, Load(capacity, i));
            overflow += left - idle - closing;
            Store(idleJoules, i, idle);
            Store(levels, i, WithoutDust(closing));
        }

        for (var i = 0; Course is not null && i < Network.Devices.Count; i++)
        {
            Course.Log(i, seconds, levels[i]);
        }

        return Sum(overflow);
    }

    private RunFailedException Overdraft(int first)
    {
        var spent = Consumers.Booked;
        var device = Enumerable.Range(first, Width).First(i => !(spent[i] <= Opening[i] * (1 + Referee.Tolerance)));
        return Referee.Violation(
            $"device {device} spends {spent[device]:G9} J on computing and uploading, but its battery holds {Opening[device]:G9} J (energy causality)"
        );
    }
}
