namespace Wpmec.Sim.Kernel;

/// <summary>A harvest can be spent as it comes. The level is capped at every instant, and the work may never take it below 0.</summary>
internal sealed class AtOnceAccounts : Accounts
{
    private readonly BatteryCourse course;

    public AtOnceAccounts(Network network, Referee referee, Journal journal)
        : base(network, referee, journal) => Course = course = new BatteryCourse(network, Sources, Consumers, IdleWatts, journal);

    public override Statement Read(int first, double now)
    {
        var (point, time) = (course.Peek(first, now), Splat(now));
        return new Statement(point.Level, Sources.JoulesBy(first, time), Consumers.JoulesBy(first, time) + point.Idle, point.Overflow);
    }

    public override double NextFull(double now) => course.NextFull(now);

    public override Lanes SecondsLeft(int first, double now, Lanes justAfter)
    {
        var watts = Consumers.WattsAt(first, justAfter) + Load(IdleWatts, first) - Sources.WattsAt(first, justAfter);
        return Lasts(course.Peek(first, now).Level, watts, first);
    }

    public override Lanes SecondsUntil(Lanes joules, int first, double now, Lanes justAfter)
    {
        var missing = joules - course.Peek(first, now).Level;
        return Where(AtMost(missing, joules * 1e-12), Lanes.Zero, missing / Sources.WattsAt(first, justAfter));
    }

    protected override double Close()
    {
        var overflow = Lanes.Zero;
        for (var i = 0; i < Opening.Length; i += Width)
        {
            ref readonly var end = ref course[i];
            var isPaid = AtMost((Load(Opening, i) + Load(Sources.Booked, i)) * -Referee.Tolerance, end.Lowest);
            for (var lane = 0; !All(isPaid) && lane < Width; lane++)
            {
                if (isPaid[lane] == 0)
                {
                    throw Referee.Violation(
                        $"device {i + lane} spends {Consumers.Booked[i + lane]:G9} J, from an opening level of {Opening[i + lane]:G9} J and a harvest of {Sources.Booked[i + lane]:G9} J; its battery would be at {end.Lowest[lane]:G9} J {end.LowestAt[lane]:G9} s into the slot (energy causality)"
                    );
                }
            }

            overflow += end.Overflow;
            Store(IdleJoules, i, Min(Max(end.Idle, Lanes.Zero), Load(IdleJoules, i)));
            Store(Opening, i, WithoutDust(end.Level));
        }

        return Sum(overflow);
    }
}
