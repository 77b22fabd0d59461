namespace Wpmec.Sim;

/// <summary>A file that a scenario names. It exists, and stored results are reused only while its contents stay the same.</summary>
public abstract class DataFile
{
    internal DataFile(string path) => Path = path;

    /// <summary>The full path.</summary>
    public string Path { get; }

    /// <summary>Opens it as text, undoing gzip and decoding UTF-8, UTF-16 or Windows-1252.</summary>
    public abstract TextReader OpenText();

    /// <summary>
    /// Reads it as a table, in any form that the bundled traces take. The header must have the given columns, in any letter case.
    /// </summary>
    public abstract IEnumerable<TableRow> ReadRows(params string[] columns);

    /// <summary>The same with the user's table options. A column may also be given by its number from 1.</summary>
    public abstract IEnumerable<TableRow> ReadRows(TableOptions options, params string[] columns);

    /// <summary>Calls <paramref name="read"/> once for a whole sweep. All runs share the result, so it must not be changed.</summary>
    /// <param name="key">Whatever else the result depends on, compared by value.</param>
    /// <param name="read">Reads the file.</param>
    public abstract T ReadOnce<T>(object key, Func<T> read)
        where T : class;

    /// <summary>An error at a place in this file, to be thrown. Lines and columns count from 1.</summary>
    public abstract InputException ErrorAt(long line, int column, string message);
}
