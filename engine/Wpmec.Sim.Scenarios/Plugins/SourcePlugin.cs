using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Wpmec.Sim.Scenarios;

/// <summary>Compiles a single .cs file into the user's cache, under a name made from its contents.</summary>
internal static class SourcePlugin
{
    private const string Usings =
        "global using System; global using System.Collections.Generic; "
        + "global using System.IO; global using System.Linq; global using Wpmec.Sim;";

    /// <summary>Returns the path of the assembly.</summary>
    /// <param name="path">The source file.</param>
    /// <param name="isOptimised">Optimised code is several times as fast, but cannot tell the line of an index out of range.</param>
    public static string Build(string path, bool isOptimised)
    {
        var source = TextFile.ReadAtMost(path, Limits.ScenarioCharacters)
            ?? throw new InputException($"it is longer than {Limits.ScenarioCharacters} characters, the limit");
        var name =
            "Plugin"
            + Hashing.OfText($"{typeof(SourcePlugin).Module.ModuleVersionId}\n{isOptimised}\n{Path.GetFileName(path)}\n{source}")[..32];
        var assemblyPath = Path.Combine(CacheFolder(), name + ".dll");
        if (!File.Exists(assemblyPath))
        {
            Compile(path, source, name, assemblyPath, isOptimised);
        }

        return assemblyPath;
    }

    private static string CacheFolder()
    {
        try
        {
            var user = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create);
            if (Environment.GetEnvironmentVariable("WPMEC_CACHE") is { Length: > 0 } chosen)
            {
                return Directory.CreateDirectory(chosen).FullName;
            }

            if (user.Length > 0)
            {
                return Directory.CreateDirectory(Path.Combine(user, "wpmec", "plugins")).FullName;
            }
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception))
        {
            // A cluster node may have no home folder to write to; the cache only saves time.
        }

        return Directory.CreateTempSubdirectory("wpmec-").FullName;
    }

    // Kept apart so that the compiler's assemblies are loaded only when there is something to compile.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Compile(string path, string source, string name, string assemblyPath, bool isOptimised)
    {
        var framework = Path.GetDirectoryName(typeof(object).Assembly.Location);
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(file => Path.GetDirectoryName(file) == framework)
            .Concat([typeof(IScheduler).Assembly.Location, typeof(MathNet.Numerics.SpecialFunctions).Assembly.Location])
            .Distinct()
            .Select(file => MetadataReference.CreateFromFile(file));
        var compilation = CSharpCompilation.Create(
            name,
            [
                CSharpSyntaxTree.ParseText(source, path: Path.GetFileName(path), encoding: Encoding.UTF8),
                CSharpSyntaxTree.ParseText(Usings, encoding: Encoding.UTF8),
            ],
            references,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: isOptimised ? OptimizationLevel.Release : OptimizationLevel.Debug,
                deterministic: true,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );

        using var image = new MemoryStream();
        var result = compilation.Emit(image, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded));
        var errors = new Errors();
        foreach (var error in result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error))
        {
            var start = error.Location.GetLineSpan().StartLinePosition;
            errors.Add(
                new Place(Paths.ForDisplay(path), "", start.Line + 1, start.Character + 1),
                $"{error.GetMessage(CultureInfo.InvariantCulture)} ({error.Id})"
            );
        }

        errors.ThrowIfAny();
        try
        {
            Paths.WriteAtomically(assemblyPath, image.WriteTo);
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception) && File.Exists(assemblyPath))
        {
            // Another process compiled the same text first, and Windows will not replace an assembly that is in use.
        }
    }
}
