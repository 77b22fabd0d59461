namespace Wpmec.Sim.Input;

/// <summary>A place in a file or in a command-line override, with the folder that paths written there are relative to.</summary>
internal sealed record Place(string File, string Folder, long Line = 1, long Column = 1)
{
    public string Describe(string message) => $"{File}:{Line}:{Column}: {message}";

    public InputException Error(string message) => new(Describe(message)) { IsLocated = true };
}

/// <summary>Collects input errors, so that one pass reports them all.</summary>
internal sealed class Errors
{
    private const int MostShown = 100;

    private readonly List<(Place Place, string Text)> errors = [];
    private readonly HashSet<string> seen = [];

    /// <summary>Counts repeats too, so a caller can tell whether a step added any.</summary>
    public int Count { get; private set; }

    public void Add(Place place, string message) => AddText(place, place.Describe(message));

    public void Add(Place place, InputException error) => AddText(place, error.IsLocated ? error.Message : place.Describe(error.Message));

    public void ThrowIfAny()
    {
        if (Count > 0)
        {
            throw ToException();
        }
    }

    /// <summary>Adds an error after which nothing more can be read, and returns all so far.</summary>
    public InputException Fatal(Place place, string message)
    {
        Add(place, message);
        return ToException();
    }

    /// <summary>A user's text, shortened and on one line, for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 60 ? "…" : "")}'";

    private void AddText(Place place, string text)
    {
        Count++;
        if (seen.Add(text))
        {
            errors.Add((place, text));
        }

        if (errors.Count == MostShown)
        {
            throw ToException("\n(more errors may follow)");
        }
    }

    private InputException ToException(string ending = "")
    {
        var inOrder = errors
            .GroupBy(error => error.Place.File)
            .SelectMany(file => file.OrderBy(error => error.Place.Line).ThenBy(error => error.Place.Column));
        return new InputException(string.Join('\n', inOrder.Select(error => error.Text)) + ending) { IsLocated = true };
    }
}
