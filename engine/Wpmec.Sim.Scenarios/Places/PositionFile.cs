using System.Collections;

namespace Wpmec.Sim.Scenarios;

/// <summary>The other way to write a group's positions.</summary>
internal sealed record PositionFile : TableOptions
{
    [Option("file", "A table with a row for each, and the columns x and y in metres, or latitude and longitude.")]
    public required DataFile File { get; init; }

    public FilePositions Read()
    {
        var written = Table.ReadOnce(File, this, Coordinates.Wanted, nameof(PositionFile), table =>
        {
            var coordinates = new Coordinates(table);
            while (table.MoveNext())
            {
                coordinates.Add(table);
                if (coordinates.Points.Count > Limits.Devices)
                {
                    throw table.Error(0, $"there are more than {Limits.Devices} positions, the limit; pick some with where");
                }
            }

            return coordinates.Points.Count > 0 ? coordinates : throw table.HeaderError("the table has no rows");
        });
        return new FilePositions(this, written, written.Points);
    }
}

/// <summary>Positions that know their file. They are in metres once <see cref="Geography"/> has settled them.</summary>
internal sealed record FilePositions(PositionFile Source, Coordinates Written, IReadOnlyList<Position> Points) : IReadOnlyList<Position>
{
    public int Count => Points.Count;

    public Position this[int index] => Points[index];

    public IEnumerator<Position> GetEnumerator() => Points.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
