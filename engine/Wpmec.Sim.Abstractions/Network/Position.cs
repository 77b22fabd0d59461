namespace Wpmec.Sim;

/// <summary>A point in the area.</summary>
/// <param name="X">Metres along the width.</param>
/// <param name="Y">Metres along the height.</param>
public readonly record struct Position(double X, double Y)
{
    /// <summary>The straight-line distance in metres.</summary>
    public double DistanceTo(Position other) => Math.Sqrt((X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y));
}
