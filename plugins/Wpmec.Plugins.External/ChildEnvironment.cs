namespace Wpmec.Plugins.External;

/// <summary>What a scheduler's program finds in its environment: the helpers that match this simulator, without installing them.</summary>
internal static class ChildEnvironment
{
    private const string MatlabHelper = "wpmec_serve.m";

    public static void OfferPython(IDictionary<string, string?> variables, string? inputListPath)
    {
        var bundled = Path.Combine(Path.GetDirectoryName(typeof(ChildEnvironment).Assembly.Location)!, "python");
        Append(variables, "PYTHONPATH", bundled);
        Array.ForEach(["WPMEC_INPUTS", "WPMEC_PORT", "WPMEC_SECRET", "WPMEC_PROTOCOL", PythonHost.Variable], name =>
            variables.Remove(name)
        );
        if (inputListPath is not null)
        {
            variables["WPMEC_INPUTS"] = inputListPath;
            variables["PYTHONPATH"] = Path.Combine(bundled, "wpmec", "_startup") + Path.PathSeparator + variables["PYTHONPATH"];
        }
    }

    /// <summary>Returns the temporary folder that holds the helper.</summary>
    public static DirectoryInfo OfferMatlab(IDictionary<string, string?> variables)
    {
        var folder = Directory.CreateTempSubdirectory("wpmec-");
        using var helper = typeof(ChildEnvironment).Assembly.GetManifestResourceStream(MatlabHelper)!;
        using var file = File.Create(Path.Combine(folder.FullName, MatlabHelper));
        helper.CopyTo(file);
        Append(variables, "MATLABPATH", folder.FullName);
        Append(variables, "OCTAVE_PATH", folder.FullName);
        return folder;
    }

    private static void Append(IDictionary<string, string?> variables, string name, string folder) =>
        variables[name] = variables.TryGetValue(name, out var others) && others?.Length > 0 ? others + Path.PathSeparator + folder : folder;
}
