using System.Collections.Concurrent;

namespace Wpmec.Sim.Scenarios;

/// <summary>
/// Places points so that the largest distance from anywhere in a rectangle to the nearest one is small.
/// From several starts, it moves each point to the centre of the smallest circle round its Voronoi cell.
/// </summary>
internal sealed class Covering(Position area)
{
    // Bounds the search for large counts, in pairs of points looked at.
    private const double Effort = 3e7;

    private static readonly ConcurrentDictionary<(int, Position), Lazy<Position[]>> Found = new();

    private List<Position> cell = [];
    private List<Position> clipped = [];

    public static Position[] Find(int count, Position area) =>
        Found.GetOrAdd((count, area), _ => new(() => new Covering(area).Search(count))).Value;

    private Position[] Search(int count)
    {
        var rounds = Effort / ((double)count * count);
        var starts = Starts(count).Take((int)Math.Clamp(rounds / 150, 1, 4 + 3 * Math.Min(count, 12))).ToList();
        var steps = (int)Math.Min(60, rounds / 2 / starts.Count);
        if (steps == 0)
        {
            return starts[0];
        }

        var best = starts.OrderBy(points => Improve(points, steps)).Take(3).MinBy(points => Improve(points, 10 * steps))!;
        return [.. best.OrderBy(point => Math.Round(point.Y / area.Y, 3)).ThenBy(point => point.X)];
    }

    private IEnumerable<Position[]> Starts(int count)
    {
        // Rows of a hexagonal lattice, the best covering of a plane, lie √3/2 of a spacing apart.
        var rows = (int)Math.Clamp(Math.Round(Math.Sqrt(count * area.Y / area.X / (Math.Sqrt(3) / 2))), 1, count);
        yield return Placer.Rows(count, area, rows, stagger: 0.25);
        yield return Placer.Grid(count, area);
        yield return Placer.Rows(count, area, Math.Max(1, rows - 1), stagger: 0.25);
        yield return Placer.Rows(count, area, Math.Min(count, rows + 1), stagger: 0.25);
        var random = new SeededRandom(count, "covering");
        while (true)
        {
            yield return Placer.Uniform(count, area, random);
        }
    }

    /// <summary>Moves the points until they settle, and returns a radius with which they cover the area.</summary>
    private double Improve(Position[] points, int steps)
    {
        var radius = double.PositiveInfinity;
        var moved = new Position[points.Length];
        for (var (step, shift) = (0, double.PositiveInfinity); step < steps && !(shift < 1e-6 * radius); step++)
        {
            (radius, shift) = (0, 0);
            for (var k = 0; k < points.Length; k++)
            {
                FindCell(points, k);
                (moved[k], var reach) = SmallestCircle(points[k]);
                (radius, shift) = (Math.Max(radius, reach), Math.Max(shift, moved[k].DistanceTo(points[k])));
            }

            moved.CopyTo(points, 0);
        }

        return radius;
    }

    private void FindCell(Position[] points, int own)
    {
        cell.Clear();
        cell.AddRange([new(0, 0), new(area.X, 0), area, new(0, area.Y)]);
        var (site, reachSquared) = (points[own], double.PositiveInfinity);
        for (var step = 1; step < points.Length; step++)
        {
            // Neighbours in the list tend to be neighbours in the plane, and shrink the cell early.
            var other = points[(own + (step % 2 == 0 ? points.Length - step / 2 : (step + 1) / 2)) % points.Length];
            var (dx, dy) = (other.X - site.X, other.Y - site.Y);
            if (dx * dx + dy * dy < 4 * reachSquared)
            {
                reachSquared = Clip(site, dx, dy);
            }
        }
    }

    /// <summary>
    /// Cuts off the part of the cell that is nearer to the point at an offset, and returns the square of the cell's reach.
    /// </summary>
    private double Clip(Position site, double dx, double dy)
    {
        clipped.Clear();
        for (var k = 0; k < cell.Count; k++)
        {
            var (from, to) = (cell[k], cell[k + 1 < cell.Count ? k + 1 : 0]);
            var (fromSide, toSide) = (Beyond(from), Beyond(to));
            if (fromSide <= 0)
            {
                clipped.Add(from);
            }

            if (fromSide * toSide < 0)
            {
                var share = fromSide / (fromSide - toSide);
                clipped.Add(new Position(from.X + share * (to.X - from.X), from.Y + share * (to.Y - from.Y)));
            }
        }

        (cell, clipped) = (clipped, cell);
        var reach = 0.0;
        foreach (var corner in cell)
        {
            reach = Math.Max(reach, corner.DistanceTo(site));
        }

        return reach * reach;

        double Beyond(Position point) => (point.X - site.X - dx / 2) * dx + (point.Y - site.Y - dy / 2) * dy;
    }

    /// <summary>The incremental method: a corner outside the circle so far must lie on the rim of the next.</summary>
    private (Position Centre, double Radius) SmallestCircle(Position fallback)
    {
        var (centre, radius) = (fallback, -1.0);
        for (var a = 0; a < cell.Count; a++)
        {
            if (!IsOutside(a))
            {
                continue;
            }

            (centre, radius) = (cell[a], 0);
            for (var b = 0; b < a; b++)
            {
                if (!IsOutside(b))
                {
                    continue;
                }

                centre = new Position((cell[a].X + cell[b].X) / 2, (cell[a].Y + cell[b].Y) / 2);
                radius = centre.DistanceTo(cell[a]);
                for (var c = 0; c < b; c++)
                {
                    if (IsOutside(c) && Circumcentre(cell[a], cell[b], cell[c]) is { } through)
                    {
                        (centre, radius) = (through, through.DistanceTo(cell[a]));
                    }
                }
            }
        }

        return (centre, radius);

        bool IsOutside(int corner) => cell[corner].DistanceTo(centre) > radius + 1e-9 * (area.X + area.Y);
    }

    private static Position? Circumcentre(Position a, Position b, Position c)
    {
        var (bx, by, cx, cy) = (b.X - a.X, b.Y - a.Y, c.X - a.X, c.Y - a.Y);
        var (twiceCross, b2, c2) = (2 * (bx * cy - by * cx), bx * bx + by * by, cx * cx + cy * cy);
        return twiceCross == 0 ? null : new Position(a.X + (cy * b2 - by * c2) / twiceCross, a.Y + (bx * c2 - cx * b2) / twiceCross);
    }
}
