namespace Wpmec.Sim.Scenarios;

/// <summary>Lays points of the WGS 84 ellipsoid flat on the plane that touches it amid them, with x to the east and y to the north.</summary>
internal static class TangentPlane
{
    private const double EquatorMetres = 6_378_137;
    private const double Flattening = 1 / 298.257223563;

    // Lengths shrink by up to half the square of the angle from the middle: 0.1% at the first of these, and 5% at the second.
    private const double ExactWithinMetres = 285e3;
    private const double FarthestMetres = 2000e3;

    /// <summary>All files share one plane, whose origin is the south-west corner of their points.</summary>
    public static IReadOnlyList<Position>[] Project(Coordinates[] files)
    {
        var sum = files
            .SelectMany(file => file.Points)
            .Select(Direction)
            .Aggregate((all, one) => (all.X + one.X, all.Y + one.Y, all.Z + one.Z));
        var middle = new Position(
            double.RadiansToDegrees(Math.Atan2(sum.Y, sum.X)),
            double.RadiansToDegrees(Math.Atan2(sum.Z, double.Hypot(sum.X, sum.Y)))
        );
        var (origin, east, north) = (InSpace(middle), Direction(new(middle.X + 90, 0)), Direction(middle with { Y = middle.Y + 90 }));
        var flat = Array.ConvertAll(files, file =>
        {
            var offsets = file.Points.Select(InSpace).Select(at => (at.X - origin.X, at.Y - origin.Y, at.Z - origin.Z)).ToList();
            JudgeReach(file, offsets.Select((offset, k) => (Math.Sqrt(Dot(offset, offset)), k)).Max());
            return offsets.ConvertAll(offset => new Position(Dot(offset, east), Dot(offset, north)));
        });
        var (west, south) = (flat.Min(points => points.Min(at => at.X)), flat.Min(points => points.Min(at => at.Y)));
        return [.. flat.Select(points => points.ConvertAll(at => new Position(at.X - west, at.Y - south)))];
    }

    private static void JudgeReach(Coordinates file, (double Metres, int Point) farthest)
    {
        var at = file.Points[farthest.Point];
        var far =
            $"latitude {ValueRange.Show(at.Y)}, longitude {ValueRange.Show(at.X)} lies {Math.Round(farthest.Metres / 1000)} km from the middle of all points";
        if (farthest.Metres > FarthestMetres)
        {
            throw file.File.Error($"{far}, which is too far for a flat map; pick rows with where");
        }

        if (farthest.Metres > ExactWithinMetres)
        {
            file.File.Warn(1, $"{far}, where a flat map makes distances more than 0.1% too short");
        }
    }

    private static (double X, double Y, double Z) Direction(Position degrees)
    {
        var (longitude, latitude) = (double.SinCosPi(degrees.X / 180), double.SinCosPi(degrees.Y / 180));
        return (latitude.CosPi * longitude.CosPi, latitude.CosPi * longitude.SinPi, latitude.SinPi);
    }

    private static (double X, double Y, double Z) InSpace(Position degrees)
    {
        const double EccentricitySquared = Flattening * (2 - Flattening);
        var up = Direction(degrees);
        var radius = EquatorMetres / Math.Sqrt(1 - EccentricitySquared * up.Z * up.Z);
        return (radius * up.X, radius * up.Y, radius * (1 - EccentricitySquared) * up.Z);
    }

    private static double Dot((double X, double Y, double Z) a, (double X, double Y, double Z) b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;
}
