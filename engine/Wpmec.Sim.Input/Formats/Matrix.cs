namespace Wpmec.Sim.Input;

/// <summary>A variable in a matrix file, which is not yet read.</summary>
/// <param name="Name">Empty in a file that holds only one.</param>
/// <param name="Shape">Its sizes.</param>
/// <param name="Problem">Why it cannot be read, or null.</param>
/// <param name="Read">Reads it, while the file is open.</param>
internal sealed record Variable(string Name, long[] Shape, string? Problem, Func<Matrix> Read)
{
    /// <summary>Whether its only problem is that it is complex, so that it can be read as vectors.</summary>
    public bool IsComplex => Problem == BinaryNumbers.Complex;

    public string Title => Name.Length == 0 ? "the matrix" : Errors.Quote(Name);

    public string Size => Shape.Length == 0 ? "1" : string.Join(" × ", Shape);
}

/// <summary>Real numbers in up to three dimensions or complex ones in four, from a .mat, HDF5, .npy or .npz file.</summary>
/// <param name="shape">Its sizes.</param>
/// <param name="values">A complex number takes two places, with the real part first.</param>
/// <param name="isColumnMajor">Whether the first index varies fastest.</param>
internal sealed class Matrix(long[] shape, double[] values, bool isColumnMajor)
{
    public const int MostValues = 100_000_000;

    public int Rows { get; } = (int)shape.ElementAtOrDefault(0) is > 0 and var rows ? rows : 1;

    public int Columns { get; } = shape.Length > 1 ? (int)shape[1] : 1;

    public int Layers { get; } = shape.Length > 2 ? (int)shape[2] : 1;

    /// <summary>The size of the fourth axis if it is complex, and else null.</summary>
    public int? Antennas { get; private set; }

    /// <summary>How messages refer to it.</summary>
    public string Title { get; private set; } = "";

    public double this[int row, int column, int layer = 0] =>
        values[isColumnMajor ? row + Rows * (column + Columns * layer) : (row * Columns + column) * Layers + layer];

    /// <summary>Reads the named variable, or the only matrix of numbers, once for a sweep.</summary>
    public static Matrix Read(DataFile file, string? name, string key = "variable", bool takesVectors = false) =>
        file.ReadOnce((name, takesVectors), () =>
        {
            using IDisposable open = file.Format() == FileFormat.Npz ? file.OpenZip() : file.OpenBytes();
            try
            {
                var variables = file.Format() switch
                {
                    FileFormat.Mat => MatFile.List((Stream)open),
                    FileFormat.Hdf5 => Hdf5File.List((Stream)open),
                    _ => NumpyFile.List(open),
                };

                // Appending to a file leaves the older variable of a name in it.
                var chosen = Choose(file, [.. variables.GroupBy(variable => variable.Name, (_, same) => same.Last())], name, key);
                var matrix = Flaw(chosen, takesVectors) is { } flaw ? throw file.Error($"{chosen.Title} {flaw}") : chosen.Read();
                matrix.Title = $"{chosen.Title} ({chosen.Size})";
                matrix.Antennas = chosen.IsComplex ? (int)chosen.Shape[3] : null;
                return matrix.Noted(file);
            }
            catch (EndOfStreamException)
            {
                throw new InvalidDataException("it ends too early; was it copied in full?");
            }
        });

    public System.Numerics.Complex Amplitude(int row, int column, int layer, int antenna)
    {
        var place = isColumnMajor
            ? row + Rows * (column + Columns * (layer + Layers * antenna))
            : ((row * Columns + column) * Layers + layer) * Antennas.GetValueOrDefault() + antenna;
        return new(values[2 * place], values[2 * place + 1]);
    }

    /// <summary>The same numbers as one column. SciPy and MATLAB save a plain list as one row.</summary>
    public Matrix AsColumn() => new([values.Length], values, isColumnMajor) { Title = Title };

    private static Variable Choose(DataFile file, List<Variable> variables, string? name, string key)
    {
        var numeric = variables.FindAll(variable => variable.Problem is null);
        var listed = Spelling.List(variables.Select(variable => $"{variable.Title} ({variable.Size})"));
        if (name is not null)
        {
            return variables.Find(variable => Unicode.Decomposed(variable.Name) == Unicode.Decomposed(name).TrimStart('/'))
                ?? throw file.Error(
                    $"there is no variable {Errors.Quote(name)}; the file holds {listed}; "
                        + (file.Format() == FileFormat.Npy ? $"leave {key} out" : $"name one with {key}")
                );
        }

        // A complex matrix beside a real one may well be the one that is meant.
        return variables is [var single] ? single
            : numeric is [var only] && !variables.Exists(variable => variable.IsComplex) ? only
            : throw file.Error(variables.Count == 0 ? "the file holds no variable" : $"the file holds {listed}; name one with {key}");
    }

    private static string? Flaw(Variable variable, bool takesVectors) =>
        (takesVectors ? FlawAsChannel(variable) : variable.Problem)
        ?? (
            variable.Shape.Contains(0) ? "is empty"
            : !variable.IsComplex && variable.Shape.Skip(3).Any(size => size > 1)
                ? $"is {variable.Size}; it may have three dimensions at most"
            : variable.Shape.Aggregate(variable.IsComplex ? 2.0 : 1.0, (count, size) => count * size) > MostValues
                ? $"is {variable.Size}, which is more than {MostValues} numbers, the limit"
            : null
        );

    /// <summary>Real numbers for each antenna may well be powers, so they are not taken for amplitudes.</summary>
    private static string? FlawAsChannel(Variable variable) =>
        variable switch
        {
            { IsComplex: true, Shape.Length: 4 } => null,
            { IsComplex: true } => $"is complex and {variable.Size}; vectors need the axes slot × device × access point × antenna, "
                + "and for one antenna you can save the power gains, which are the squares of its magnitudes",
            { Problem: null, Shape: [_, _, _, > 1] } =>
                $"is real and {variable.Size}; vectors are complex amplitudes, so if these are amplitudes, save complex(h) or h.astype(complex)",
            _ => variable.Problem,
        };

    private Matrix Noted(DataFile file)
    {
        var (range, missing) = (ValueRange.Empty, 0);
        foreach (var value in values)
        {
            (range, missing) = double.IsNaN(value) ? (range, missing + 1) : (range.With(value), missing);
        }

        file.Note($"{Title}: {range}{(missing > 0 ? $", and {missing} NaN" : "")}");
        return this;
    }
}
