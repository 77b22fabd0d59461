using System.Collections.Concurrent;

namespace Wpmec.Sim.Input;

/// <summary>A data file of a scenario. A scenario holds one instance per path, so it is read and hashed once.</summary>
internal sealed class InputFile(string path) : DataFile(path)
{
    private readonly ConcurrentDictionary<(Type, object), Lazy<object>> contents = new();
    private readonly Lazy<string> hash = new(() => Hashing.OfFile(path));

    public string Hash => hash.Value;

    /// <summary>How it was read, a line each, for <c>wpmec validate</c>.</summary>
    public Remarks Notes { get; } = new(most: 60);

    /// <summary>Each with its place.</summary>
    public Remarks Warnings { get; } = new(most: 10);

    public override TextReader OpenText() => TextFile.Open(Path);

    public override IEnumerable<TableRow> ReadRows(params string[] columns) => Rows(options: null, columns);

    public override IEnumerable<TableRow> ReadRows(TableOptions options, params string[] columns) => Rows(options, columns);

    public override T ReadOnce<T>(object key, Func<T> read)
    {
        try
        {
            return (T)contents.GetOrAdd((typeof(T), key), _ => new Lazy<object>(read)).Value;
        }
        catch (OutOfMemoryException)
        {
            throw ErrorAt(1, 1, "the file does not fit in memory; shorten it, or use 'repeat'");
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception))
        {
            throw ErrorAt(1, 1, $"cannot read the file: {exception.Message}");
        }
    }

    public override InputException ErrorAt(long line, int column, string message) =>
        new Place(Paths.ForDisplay(Path), "", line, column).Error(message);

    private IEnumerable<TableRow> Rows(TableOptions? options, string[] columns)
    {
        using var table = Table.Open(
            this,
            options,
            columns.Length > 0 ? [.. columns] : throw new ArgumentException("Name at least one column.", nameof(columns))
        );
        var row = new NamedCells(table);
        Array.ForEach(columns, column => table.Column(column));
        while (table.MoveNext())
        {
            yield return row;
        }
    }
}
