namespace Wpmec.Plugins.Traces;

/// <summary>A trace as a matrix of slot × device, or slot × device × access point.</summary>
internal static class SlotMatrix
{
    /// <summary>With <c>columns</c>, a matrix is a table like any other.</summary>
    public static bool IsMeant(TraceOptions options) => options.File.HoldsMatrices() && options.Columns is null;

    public static Matrix Read(TraceOptions options, string? variable, string key, int devices, int accessPoints, bool takesVectors = false)
    {
        TableText.RefuseUnused(options.File, options);
        if (options.Where is not null)
        {
            throw new InputException("where picks rows of a table, and this is a matrix of slot × device; leave it out")
            {
                Option = "where",
            };
        }

        var matrix = Matrix.Read(options.File, variable, key, takesVectors);
        matrix = matrix is { Rows: 1, Layers: 1, Antennas: null } && devices * accessPoints == 1 ? matrix.AsColumn() : matrix;
        if (matrix.Columns != devices || matrix.Layers != accessPoints)
        {
            throw options.File.Error(
                $"{matrix.Title} does not fit the scenario, which needs slots × {Spelling.Count(devices, "device")}"
                    + (accessPoints > 1 || matrix.Layers > 1 ? $" × {Spelling.Count(accessPoints, "access point")}" : "")
                    + Advice(matrix, devices, accessPoints)
            );
        }

        options.File.Note(
            $"taken as {Spelling.Count(matrix.Rows, "slot")} × {Spelling.Count(devices, "device")}"
                + (accessPoints > 1 ? $" × {accessPoints} APs" : "")
                + (matrix.Antennas is { } antennas ? $" × {Spelling.Count(antennas, "antenna")}" : "")
        );
        return matrix;
    }

    /// <summary>The row of an entry stands where a text file's line would, and both count from 1.</summary>
    public static InputException ErrorAt(DataFile file, Matrix matrix, (int Row, int Column, int Layer) at, string problem) =>
        file.ErrorAt(
            at.Row + 1,
            at.Column + 1,
            $"{matrix.Title}: {Quantity.Format(matrix[at.Row, at.Column, at.Layer])} at {new RowKey(at.Row, matrix.Layers > 1 ? at.Layer : -1, at.Column)} {problem}"
        );

    /// <summary>A matrix with a column for each device that the model serves, as rows that count from 0.</summary>
    public static Rows<double> AsRows(TraceOptions options, RunContext context)
    {
        var (file, devices) = (options.File, context.DeviceIndexes);
        return file.ReadOnce((Table.KeyOf(options), string.Join(',', devices)), () =>
        {
            var matrix = Read(options, options.Variable, "variable", devices.Count, accessPoints: 1);
            var (rows, skipped) = (new Rows<double>(file), 0);
            for (var slot = 0; slot < matrix.Rows; slot++)
            {
                for (var place = 0; place < devices.Count; place++)
                {
                    var value = matrix[slot, place];
                    (value, skipped) = double.IsNaN(value) && options.Missing == MissingCells.Skip ? (0, skipped + 1) : (value, skipped);
                    if (value is not (>= 0 and < double.PositiveInfinity))
                    {
                        throw ErrorAt(
                            file,
                            matrix,
                            (slot, place, 0),
                            double.IsNaN(value) ? "is not a number; to take it as none, set missing: skip" : "must be finite and at least 0"
                        );
                    }

                    // A missing row means none, but the last slot must show.
                    if (value > 0 || slot == matrix.Rows - 1)
                    {
                        rows.Add(new RowKey(slot, -1, devices[place]), slot + 1, value);
                    }
                }
            }

            if (skipped > 0)
            {
                file.Warn(1, $"skipped {Spelling.Count(skipped, "missing value")} of {matrix.Title}");
            }

            return rows.Sorted();
        });
    }

    private static string Advice(Matrix matrix, int devices, int accessPoints)
    {
        List<int> axes = [matrix.Rows, matrix.Columns, matrix.Layers];
        return matrix.Antennas is not null ? " × antennas, in that order"
            : matrix.Rows == devices && matrix.Layers == accessPoints ? "; save it transposed"
            : axes.Remove(devices) && axes.Remove(accessPoints) ? "; put its axes in that order, with permute or np.transpose"
            : "; make the counts agree";
    }
}
