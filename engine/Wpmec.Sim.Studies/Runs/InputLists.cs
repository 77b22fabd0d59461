using System.Collections.Concurrent;
using System.Text.Json;

namespace Wpmec.Sim.Studies;

internal enum InputKind
{
    File,

    /// <summary>A file of the interpreter or a library, which may differ between the machines of a cluster.</summary>
    Installed,

    /// <summary>A folder whose names were listed.</summary>
    Folder,
}

/// <summary>Something that a program read or looked for, with its hash or a word such as "absent".</summary>
internal sealed record Input(InputKind Kind, string Path, string State);

/// <summary>What a run's program was seen to depend on, like a compiler's dependency file.</summary>
/// <param name="Inputs">What it read or looked for.</param>
/// <param name="Unseen">Why there may be more, or null.</param>
/// <param name="Changed">An input that changed during the run, so that what was read is not known, or null.</param>
internal sealed record InputList(IReadOnlyList<Input> Inputs, string? Unseen, string? Changed)
{
    public static readonly InputList Unobserved = new([], "its program is not observed, as only Python can be", null);

    /// <summary>Those of two programs of one run.</summary>
    public InputList With(InputList other) => new([.. Inputs.Union(other.Inputs)], Unseen ?? other.Unseen, Changed ?? other.Changed);
}

/// <summary>The input lists of stored runs. Most runs of a study have the same one, so each is kept once, under its hash.</summary>
internal sealed class InputLists(string folder)
{
    private readonly ConcurrentDictionary<(string Path, long Length, DateTime Written), string> hashes = new();
    private readonly ConcurrentDictionary<string, InputList> lists = new();

    public static bool IsHash(string state) => state.Length == 64;

    public string StateOf(InputKind kind, string path)
    {
        try
        {
            if (Directory.Exists(path))
            {
                var names = kind == InputKind.Folder ? Directory.GetFileSystemEntries(path).Select(Path.GetFileName) : null;
                return names is null
                    ? "folder"
                    : Hashing.OfText(string.Join('/', names.Except(["__pycache__"]).Order(StringComparer.Ordinal)));
            }

            var file = new FileInfo(path);
            file = file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;

            // A pipe has no length either, and reading it would never end.
            return !file.Exists ? "absent"
                : file.Length == 0 ? Hashing.OfText("")
                : hashes.GetOrAdd((path, file.Length, file.LastWriteTimeUtc), _ => Hashing.OfFile(path));
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception) || exception is ArgumentException)
        {
            return "unreadable";
        }
    }

    /// <summary>Reads the file that a program has just left, and hashes what it names.</summary>
    public InputList ReadReport(string path)
    {
        try
        {
            var report = JsonElement.Parse(File.ReadAllBytes(path));
            IEnumerable<string> Listed(string name) =>
                report.GetProperty(name).EnumerateArray().Select(item => item.GetString()!).Order(StringComparer.Ordinal);
            IEnumerable<Input> Hashed(string name, InputKind kind) => Listed(name).Select(one => new Input(kind, one, StateOf(kind, one)));
            return new InputList(
                [.. Hashed("files", InputKind.File), .. Hashed("folders", InputKind.Folder), .. Hashed("installed", InputKind.Installed)],
                report.GetProperty("unseen").GetString(),
                Listed("changed").FirstOrDefault()
            );
        }
        catch (Exception exception) when (exception is IOException || Json.IsMalformed(exception))
        {
            return InputList.Unobserved;
        }
    }

    public void Write(string key, InputList list)
    {
        var text = JsonSerializer.Serialize(list);
        var hash = Hashing.OfText(text);
        Directory.CreateDirectory(folder);
        if (lists.TryAdd(hash, list))
        {
            Paths.WriteTextAtomically(Path.Combine(folder, hash + ".json"), file => file.Write(text));
        }

        Paths.WriteTextAtomically(Path.Combine(folder, key), file => file.Write(hash));
    }

    /// <summary>Runs with the same list get the same instance.</summary>
    public InputList Read(string key)
    {
        try
        {
            return lists.GetOrAdd(File.ReadAllText(Path.Combine(folder, key)), hash =>
                JsonSerializer.Deserialize<InputList>(File.ReadAllText(Path.Combine(folder, hash + ".json")))!
            );
        }
        catch (Exception exception) when (exception is IOException || Json.IsMalformed(exception))
        {
            return InputList.Unobserved;
        }
    }
}
