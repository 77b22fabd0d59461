namespace Wpmec.Sim.Tests;

internal sealed class AddressSpaceTests : Sandbox
{
    [TestCase(1_500_000)]
    [TestCase(2_000_000)]
    [Platform("Linux")]
    public void A_study_runs_under_a_limit_on_address_space(int kilobytes)
    {
        Write("s.yaml", "slots: 1000\nreplications: 8");
        Environment["TMPDIR"] = Directory.CreateDirectory(PathOf("t")).FullName;
        Shell
            .Run("/bin/sh", ["-c", $"ulimit -v {kilobytes} && exec \"$0\" run s.yaml --jobs 8", Repository.Program], Folder, Environment)
            .Succeeded();
        Assert.That(Table("results/s/runs.csv"), Has.Count.EqualTo(8));
        Assert.That(Directory.GetFiles(PathOf("t")), Is.Empty);
    }
}
