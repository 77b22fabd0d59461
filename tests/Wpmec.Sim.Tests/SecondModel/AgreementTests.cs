namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The kernel against a second implementation, on random scenarios with random decisions.</summary>
internal sealed class AgreementTests : Sandbox
{
    [Test]
    [Category("Slow")]
    public void TheKernelAgreesWithTheSecondModel() => Compare(firstSeed: 0, count: 300);

    [Test]
    [Explicit("Takes about a minute.")]
    public void TheKernelAgreesOnThousandsMore() => Compare(firstSeed: 300, count: 4000);

    [Test]
    [Category("Slow")]
    public void TheKernelAgreesInsideTheSlot() => Compare(firstSeed: 0, count: 300, isInside: true);

    [Test]
    [Explicit("Takes a few minutes.")]
    public void TheKernelAgreesInsideTheSlotOnThousandsMore() => Compare(firstSeed: 300, count: 2000, isInside: true);

    [Test]
    [Category("Slow")]
    public void TheKernelAgreesOnReceivers([Values] bool isInside) => Compare(firstSeed: 0, count: 300, isInside, hasReceivers: true);

    [Test]
    [Explicit("Takes a few minutes.")]
    public void TheKernelAgreesOnThousandsMoreReceivers([Values] bool isInside) =>
        Compare(firstSeed: 300, count: 2000, isInside, hasReceivers: true);

    [Test]
    [Category("Slow")]
    public void TheKernelAgreesOnServers([Values] bool hasReceivers) =>
        Compare(firstSeed: 0, count: 200, isInside: true, hasReceivers, hasServers: true);

    [Test]
    [Explicit("Takes a few minutes.")]
    public void TheKernelAgreesOnThousandsMoreServers([Values] bool hasReceivers) =>
        Compare(firstSeed: 200, count: 2000, isInside: true, hasReceivers, hasServers: true);

    private void Compare(int firstSeed, int count, bool isInside = false, bool hasReceivers = false, bool hasServers = false)
    {
        var (failures, occurred) = (new List<string>(), new List<string>());
        var situations = (isInside, hasReceivers) switch
        {
            _ when hasServers => ServerSituation.All,
            (false, false) => Situation.All,
            (true, false) => InsideSituation.All,
            (false, true) => ReceiverSituation.Packed,
            (true, true) => ReceiverSituation.Inside,
        };
        for (var seed = firstSeed; seed < firstSeed + count; seed++)
        {
            var random = new Random(seed);
            var yaml = RandomCases.Scenario(random, isInside, hasReceivers);
            var isRound = hasServers && seed % 2 == 1;
            var keys = hasServers ? RandomServers.Keys(random, Settings(yaml), isRound) : [];
            IComparison comparison = isInside
                ? new InsideComparison(Settings(yaml, keys), random, hasReceivers, hasServers, isRound)
                : new Comparison(Settings(yaml), random, hasReceivers);
            occurred.AddRange(situations.Where(comparison.HasSeen));
            if (comparison.Differences() is [_, ..] differences)
            {
                failures.Add(
                    $"Case {seed}: {string.Join("\n    ", differences)}\n{yaml}\n{string.Join('\n', keys)}\n{comparison.Decisions}"
                );
                TestContext.Out.WriteLine($"Case {seed}: {string.Join("; ", differences.Take(2))}");
            }
        }

        Assert.That(situations.Where(situation => occurred.Count(situation.Equals) < count / 50), Is.Empty, "Too rare to be tested.");
        Assert.That(failures, Has.Count.Zero, failures.MinBy(failure => failure.Length));
    }
}
