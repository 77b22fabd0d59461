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

    private void Compare(int firstSeed, int count)
    {
        var (failures, occurred) = (new List<string>(), new List<string>());
        for (var seed = firstSeed; seed < firstSeed + count; seed++)
        {
            var random = new Random(seed);
            var yaml = RandomCases.Scenario(random);
            var comparison = new Comparison(Settings(yaml), random);
            occurred.AddRange(comparison.Situations);
            if (comparison.Differences() is [_, ..] differences)
            {
                failures.Add($"Case {seed}: {string.Join("\n    ", differences)}\n{yaml}\n{string.Join('\n', comparison.Plans)}");
                TestContext.Out.WriteLine($"Case {seed}: {string.Join("; ", differences.Take(4))}");
            }
        }

        Assert.That(Situation.All.Where(situation => occurred.Count(situation.Equals) < count / 50), Is.Empty, "Too rare to be tested.");
        Assert.That(failures, Has.Count.Zero, failures.MinBy(failure => failure.Length));
    }
}
