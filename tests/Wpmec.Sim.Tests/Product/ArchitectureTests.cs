using System.Reflection.PortableExecutable;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Wpmec.Sim.Tests;

internal sealed class ArchitectureTests
{
    private static readonly List<string> Projects =
    [
        .. Repository
            .Files()
            .Where(file => Path.GetExtension(file) == ".csproj" && Path.GetFileName(file).StartsWith("Wpmec.", StringComparison.Ordinal)),
    ];

    [TestCase(typeof(IScheduler), "Wpmec.Sim.Vectors")]
    [TestCase(typeof(SimulationRun), "MathNet.Numerics SimSharp Wpmec.Sim.Abstractions Wpmec.Sim.Vectors")]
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
    public void Each_project_references_what_the_floor_plan_says() =>
        Assert.That(
            Projects.Select(project =>
                $"{ShortName(project)}: {string.Join(' ', Items(project, "ProjectReference").Select(ShortName).Order())}".TrimEnd()
            ),
            Is.EquivalentTo(
                new[]
                {
                    "Vectors:",
                    "Abstractions: Vectors",
                    "Input: Abstractions",
                    "Protocol: Abstractions",
                    "Pricing: Abstractions Vectors",
                    "Kernel: Abstractions Vectors",
                    "Scenarios: Input Kernel",
                    "Studies: Pricing Scenarios",
                    "Reports: Studies",
                    "Benchmarks: Studies",
                    "Cli: Protocol Reports",
                    "Tests: Cli",
                    "Ambient:",
                    "Arrivals:",
                    "Baselines:",
                    "Metrics:",
                    "Harvesters: Input",
                    "Channels: Input Vectors",
                    "Paper: Vectors",
                    "Priced: Pricing Vectors",
                    "Traces: Input",
                    "External: Protocol",
                }
            )
        );

    [Test]
    public void The_kernels_folders_depend_on_each_other_in_one_direction()
    {
        string[] inwardFirst = ["Clock", "Models", "Probes", "Work", "Energy", "Sharing", "Stages", "Control", "Wpmec.Sim.Kernel"];
        var files = Repository
            .Files("engine/Wpmec.Sim.Kernel")
            .Where(file => Path.GetExtension(file) == ".cs")
            .Select(file =>
                (
                    Name: file,
                    Layer: Array.IndexOf(inwardFirst, new FileInfo(file).Directory!.Name),
                    Tree: CSharpSyntaxTree.ParseText(File.ReadAllText(file))
                )
            )
            .ToList();
        var layerOf = files.ToDictionary(file => file.Tree, file => file.Layer);
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(file => Path.GetFileName(file) is "System.Private.CoreLib.dll")
            .Select(file => MetadataReference.CreateFromFile(file));
        var kernel = CSharpCompilation.Create("kernel", layerOf.Keys, references);
        var uses = (
            from file in files
            let model = kernel.GetSemanticModel(file.Tree)
            from name in file.Tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let home = (model.GetSymbolInfo(name).Symbol as INamedTypeSymbol)?.Locations[0].SourceTree
            where home is not null
            select (File: Path.GetFileName(file.Name), Type: name.ToString(), IsOutward: layerOf[home] > file.Layer)
        ).ToList();

        Assert.That(files.Select(file => file.Layer).Distinct(), Is.EquivalentTo(Enumerable.Range(0, inwardFirst.Length)));
        Assert.That(uses, Has.Count.GreaterThan(300));
        Assert.That(uses.Where(use => use.IsOutward), Is.Empty);
    }

    /// <summary>The compiler's own record, so that no way of including a file goes unseen.</summary>
    [Test]
    public void No_project_compiles_a_file_of_another()
    {
        var borrowed = new List<string>();
        var assemblies = Directory.GetFiles(AppContext.BaseDirectory, "*pmec*.dll", SearchOption.AllDirectories);
        foreach (var assembly in assemblies.Where(file => !file.Contains("plugin-cache", StringComparison.Ordinal)))
        {
            using var image = new PEReader(File.OpenRead(assembly));
            using var symbols = image.ReadEmbeddedPortablePdbDebugDirectoryData(
                image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb)
            );
            var reader = symbols.GetMetadataReader();
            var home = Path.GetFileNameWithoutExtension(assembly).Replace("wpmec", "Wpmec.Cli");
            borrowed.AddRange(
                reader
                    .Documents.Select(handle => reader.GetString(reader.GetDocument(handle).Name).Replace('\\', '/'))
                    .Where(file =>
                        file.StartsWith("/_/", StringComparison.Ordinal) && !file.Contains($"/{home}/", StringComparison.Ordinal)
                    )
            );
        }

        Assert.That(assemblies, Has.Length.GreaterThanOrEqualTo(Projects.Count - 1));
        Assert.That(borrowed, Is.Empty);
    }

    [TestCase(typeof(Vectors.Simd))]
    [TestCase(typeof(Table))]
    [TestCase(typeof(Pricing.PricedSlot))]
    [TestCase(typeof(Protocol.Wire))]
    public void The_shared_parts_add_nothing_to_the_contract(Type type) => Assert.That(type.Assembly.GetExportedTypes(), Is.Empty);

    [Test]
    public void Bundled_plugins_load_as_a_strangers_do()
    {
        var assemblies = ScenarioLoader
            .LoadDefault(new())
            .Catalog.All.Where(model => model.OptionsType != typeof(object))
            .Select(model => model.OptionsType.Assembly)
            .Distinct()
            .ToList();

        Assert.That(
            assemblies.Select(System.Runtime.Loader.AssemblyLoadContext.GetLoadContext),
            Is.Unique.And.None.SameAs(System.Runtime.Loader.AssemblyLoadContext.Default)
        );
    }

    private static string ShortName(string project) => Path.GetFileNameWithoutExtension(project).Split('.')[^1];

    private static IEnumerable<string> Items(string project, string kind) =>
        XDocument.Load(project).Descendants(kind).Select(item => (string)item.Attribute("Include")!);
}
