namespace Wpmec.Sim.Scenarios;

/// <summary>Gives every member of a list of groups its position.</summary>
internal static class Placer
{
    /// <summary>
    /// Groups with the same regular placement share one pattern, so they do not land on each other.
    /// Each uniform group has its own stream, so growing one moves nobody.
    /// </summary>
    public static Position[][] Place(IReadOnlyList<IGroup> groups, Position area, SeededRandom random)
    {
        var patterns = new Dictionary<Placement, Queue<Position>>();
        var placed = new Position[groups.Count][];
        foreach (var (index, group) in groups.Index())
        {
            if (group.Positions is not null)
            {
                placed[index] = [.. group.Positions];
                continue;
            }

            if (group.Placement == Placement.Uniform)
            {
                placed[index] = Uniform(group.Count, area, random.Fork($"group {index}"));
                continue;
            }

            if (!patterns.TryGetValue(group.Placement, out var pattern))
            {
                var count = groups.Where(other => other.Positions is null && other.Placement == group.Placement).Sum(other => other.Count);
                patterns[group.Placement] = pattern = new(
                    count == 0 ? []
                    : group.Placement == Placement.Grid ? Grid(count, area)
                    : Covering.Find(count, area)
                );
            }

            placed[index] = [.. Enumerable.Range(0, group.Count).Select(_ => pattern.Dequeue())];
        }

        return placed;
    }

    public static Position[] Uniform(int count, Position area, SeededRandom random)
    {
        var positions = new Position[count];
        for (var k = 0; k < count; k++)
        {
            positions[k] = new Position(random.NextDouble() * area.X, random.NextDouble() * area.Y);
        }

        return positions;
    }

    /// <summary>
    /// The centres of cells that are as square as can be. Where the count does not fill the rows, some have one cell fewer.
    /// </summary>
    public static Position[] Grid(int count, Position area) =>
        Rows(count, area, (int)Math.Clamp(Math.Round(Math.Sqrt(count * area.Y / area.X)), 1, count), stagger: 0);

    /// <summary>Evenly filled rows, of which alternate ones are shifted by a share of a cell each way.</summary>
    public static Position[] Rows(int count, Position area, int rows, double stagger)
    {
        var positions = new List<Position>(count);
        for (var row = 0; row < rows; row++)
        {
            var cells = (int)((long)count * (row + 1) / rows - (long)count * row / rows);
            for (var cell = 0; cell < cells; cell++)
            {
                positions.Add(
                    new Position((cell + 0.5 + (row % 2 == 0 ? stagger : -stagger)) / cells * area.X, (row + 0.5) / rows * area.Y)
                );
            }
        }

        return [.. positions];
    }
}
