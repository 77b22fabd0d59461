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

    private void Compare(int firstSeed, int count, bool isInside = false)
    {
        var (failures, occurred) = (new List<string>(), new List<string>());
        for (var seed = firstSeed; seed < firstSeed + count; seed++)
        {
            var random = new Random(seed);
            var yaml = RandomCases.Scenario(random, isInside);
            IComparison comparison = isInside ? new InsideComparison(Settings(yaml), random) : new Comparison(Settings(yaml), random);
            occurred.AddRange(comparison.Situations);
            if (comparison.Differences() is [_, ..] differences)
            {
                failures.Add($"Case {seed}: {string.Join("\n    ", differences)}\n{yaml}\n{comparison.Decisions}");
                TestContext.Out.WriteLine($"Case {seed}: {string.Join("; ", differences.Take(2))}");
            }
        }

        var situations = isInside ? InsideSituation.All : Situation.All;
        Assert.That(situations.Where(situation => occurred.Count(situation.Equals) < count / 50), Is.Empty, "Too rare to be tested.");
        Assert.That(failures, Has.Count.Zero, failures.MinBy(failure => failure.Length));
    }
}
