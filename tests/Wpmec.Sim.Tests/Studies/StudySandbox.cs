namespace Wpmec.Sim.Tests;

/// <summary>Runs studies into the folder "out", and explains them, without starting the program.</summary>
internal abstract class StudySandbox : Sandbox
{
    protected StudyOutcome RunStudy(string yaml, string[]? overrides = null, string folder = "out")
    {
        var study = new Study(Load(yaml, overrides ?? []), ResultFolder.Claim(PathOf(folder)));
        return new StudyRunner(new LocalExecutor(jobs: 1), jobs: 1, default).Run(study);
    }

    protected string Explain(int run, long slot, int? device = null, bool verifies = false) =>
        new Explainer(new PastRun(PathOf("out"), run, new LoadOptions()), slot, device) { Verifies = verifies }.Explain(default);
}
