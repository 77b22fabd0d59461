using System.Text.Json;

namespace Wpmec.Sim;

/// <summary>What happens to a row that lacks a value.</summary>
public enum MissingCells
{
    /// <summary>It is an error.</summary>
    Refuse = 0,

    /// <summary>It is left out, and a warning counts such rows.</summary>
    Skip = 1,
}

/// <summary>How a file is read as a table. Derive an options record from this, and pass it to <c>DataFile.ReadRows</c>.</summary>
public record TableOptions
{
    /// <summary>Maps the names that a model asks for to the file's names or numbers.</summary>
    [Option("columns", "Where a needed column is, by the file's name for it or its number from 1: {device: node, slot: 1}.")]
    public JsonElement? Columns { get; init; }

    /// <summary>Whether there is a row of names, or null to find out.</summary>
    [Option("header", "Whether the table has a row of names. Needed only where a row of numbers could be either.")]
    public bool? HasHeader { get; init; }

    /// <summary>What a line is that begins with # or % and has the shape of a row, or null to guess and warn.</summary>
    [Option("hash_is_comment", "Whether a line that begins with # or % is a comment even if it has the shape of a row.")]
    public bool? HashIsComment { get; init; }

    /// <summary>Maps columns to the value, or the list of values, that a row must have.</summary>
    [Option("where", "Keeps only the rows with these values: {frequency: 915, node: [a, b]}.")]
    public JsonElement? Where { get; init; }

    /// <summary>Null means that they are refused.</summary>
    [Option("missing", "With skip, values that are empty, -, NaN or n/a are left out and counted. Otherwise they are errors.")]
    public MissingCells? Missing { get; init; }

    /// <summary>A workbook's sheet.</summary>
    [Option("sheet", "The sheet of a workbook that has several, by name or by number from 1.")]
    public string? Sheet { get; init; }

    /// <summary>A matrix file's variable.</summary>
    [Option("variable", "The matrix of a .mat, HDF5 or .npz file that has several.")]
    public string? Variable { get; init; }
}
