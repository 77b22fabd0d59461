using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>Whether shards or Slurm are still at work on a study, and with <c>--fresh</c>. Writing its tables ends the round.</summary>
internal enum Round
{
    None,
    Open,
    Fresh,
}

internal readonly record struct Attempt(int Number, Round Round);

/// <summary>
/// How often each run has been set aside, by its planned key. A new attempt has a new key,
/// so every process takes its result and recordings for missing, and nothing stored is lost.
/// </summary>
internal sealed class Attempts(string path)
{
    private readonly Dictionary<string, Attempt> attempts = Read(path);
    private bool hasChanged;

    public Attempt this[PlannedRun planned]
    {
        get => attempts.GetValueOrDefault(planned.Key);
        set
        {
            if (value != this[planned])
            {
                (attempts[planned.Key], hasChanged) = (value, true);
            }
        }
    }

    public PlannedRun Current(PlannedRun planned) =>
        this[planned].Number is > 0 and var number ? planned with { Key = RunPlan.KeyOf(planned.Key, number) } : planned;

    /// <summary>The caller holds the folder's lock.</summary>
    public void Save()
    {
        if (hasChanged)
        {
            Paths.WriteAtomically(path, file => JsonSerializer.Serialize(file, attempts));
        }
    }

    private static Dictionary<string, Attempt> Read(string path)
    {
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<Dictionary<string, Attempt>>(File.ReadAllBytes(path)) ?? [] : [];
        }
        catch (JsonException)
        {
            throw new InputException(
                $"{Paths.ForDisplay(path)} is damaged, so the current runs are not known; choose a new folder with --out"
            );
        }
    }
}
