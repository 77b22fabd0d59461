using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Wpmec.Sim.Scenarios;

/// <summary>
/// Tells from an assembly's references whether it can read anything other than through <see cref="DataFile"/>.
/// Whatever is not known to be harmless counts as a way out.
/// </summary>
internal static class Reach
{
    // Each with the namespaces under it.
    private static readonly string[] HarmlessNamespaces =
    [
        "System.Buffers",
        "System.Collections",
        "System.Diagnostics",
        "System.Globalization",
        "System.Linq",
        "System.Numerics",
        "System.Runtime.CompilerServices",
        "System.Runtime.Intrinsics",
        "System.Text",
        "System.Threading",
    ];

    // File and Environment are judged by their members.
    private static readonly string[] HarmlessTypes =
    [
        "BinaryReader",
        "CollectionsMarshal",
        "File",
        "MemberInfo",
        "MemoryMarshal",
        "MemoryStream",
        "Path",
        "SecurityAction",
        "Stream",
        "StreamWriter",
        "StringReader",
        "StringWriter",
        "TextReader",
        "TextWriter",
    ];

    private static readonly string[] WaysOut = ["Activator", "AppDomain", "Process"];

    /// <summary>The name of something through which it can, or null.</summary>
    /// <param name="path">The assembly.</param>
    /// <param name="judgedApart">The names of the assemblies that it may use freely.</param>
    public static string? WayOut(string path, IReadOnlyCollection<string?> judgedApart)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        var types =
            from type in metadata.TypeReferences.Select(metadata.GetTypeReference)
            where type.ResolutionScope.Kind == HandleKind.AssemblyReference
            where
                !judgedApart.Contains(metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name))
            let name = metadata.GetString(type.Name)
            where !IsHarmless(metadata.GetString(type.Namespace), name)
            select name;
        var members =
            from member in metadata.MemberReferences.Select(metadata.GetMemberReference)
            where member.Parent.Kind == HandleKind.TypeReference
            let name = $"{metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)member.Parent).Name)}.{metadata.GetString(member.Name)}"
            where StartsWithAny(name, "File.", "Path.Exists", "Environment.Get", "Environment.Expand", "Type.InvokeMember")
            where !StartsWithAny(name, "File.Write", "File.Append", "File.CreateText")
            select name;
        return metadata.GetTableRowCount(TableIndex.ImplMap) > 0 ? "native code" : members.Concat(types).FirstOrDefault();
    }

    private static bool IsHarmless(string space, string name) =>
        !WaysOut.Contains(name)
        && (
            space == "System"
            || StartsWithAny(space, HarmlessNamespaces)
            || HarmlessTypes.Contains(name)
            || name.EndsWith("Attribute", StringComparison.Ordinal)
            || name.EndsWith("Exception", StringComparison.Ordinal)
        );

    private static bool StartsWithAny(string text, params string[] starts) =>
        Array.Exists(starts, start => text.StartsWith(start, StringComparison.Ordinal));
}
