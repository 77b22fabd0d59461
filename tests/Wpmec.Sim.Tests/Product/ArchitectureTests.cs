using System.Xml.Linq;

namespace Wpmec.Sim.Tests;

internal sealed class ArchitectureTests
{
    [TestCase(typeof(IScheduler), "")]
    [TestCase(typeof(SimulationRun), "SimSharp Wpmec.Sim.Abstractions")]
    public void The_contract_and_the_kernel_reference_only_what_lies_inward(Type type, string references) =>
        Assert.That(
            string.Join(
                ' ',
                type.Assembly.GetReferencedAssemblies()
                    .Select(name => name.Name!)
                    .Where(name => !name.StartsWith("System", StringComparison.Ordinal))
                    .Order()
            ),
            Is.EqualTo(references)
        );

    [Test]
    public void Projects_point_inward()
    {
        string[] layers =
        [
            "Wpmec.Sim.Abstractions",
            "Wpmec.Sim.Kernel",
            "Wpmec.Sim.Scenarios",
            "Wpmec.Sim.Studies",
            "Wpmec.Reports",
            "Wpmec.Cli",
            "Wpmec.Benchmarks",
        ];
        var references =
            from project in Repository
                .Files("engine")
                .Concat(Repository.Files("tools"))
                .Where(file => file.EndsWith(".csproj", StringComparison.Ordinal))
            from reference in XDocument.Load(project).Descendants("ProjectReference")
            select (
                From: Array.IndexOf(layers, Path.GetFileNameWithoutExtension(project)),
                To: Array.IndexOf(layers, Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!))
            );

        Assert.That(references.Select(reference => reference.To >= 0 && reference.To < reference.From), Is.Not.Empty.And.All.True);
    }

    [Test]
    public void Bundled_plugins_know_only_the_contract_and_load_as_a_strangers_do()
    {
        var assemblies = ScenarioLoader.LoadDefault(new()).Catalog.All.Select(model => model.OptionsType.Assembly).Distinct().ToList();

        Assert.That(
            assemblies.Select(System.Runtime.Loader.AssemblyLoadContext.GetLoadContext),
            Is.Unique.And.None.SameAs(System.Runtime.Loader.AssemblyLoadContext.Default)
        );
        Assert.That(
            assemblies
                .SelectMany(assembly => assembly.GetReferencedAssemblies())
                .Select(name => name.Name!)
                .Where(name => name.StartsWith("Wpmec", StringComparison.OrdinalIgnoreCase))
                .Distinct(),
            Is.EqualTo(new[] { "Wpmec.Sim.Abstractions" })
        );
    }
}
