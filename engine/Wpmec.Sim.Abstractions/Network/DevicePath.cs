namespace Wpmec.Sim;

/// <summary>Straight lines between timed points. Before the first and after the last, the device stands still.</summary>
/// <param name="seconds">Rising times since the start of the run.</param>
/// <param name="points">Where it is at those times.</param>
internal sealed class DevicePath(double[] seconds, Position[] points)
{
    public Position At(double time)
    {
        var found = Array.BinarySearch(seconds, time);
        var next = ~found;
        if (found >= 0 || next == 0 || next == seconds.Length)
        {
            return points[found >= 0 ? found : Math.Max(0, next - 1)];
        }

        var (from, to, done) = (points[next - 1], points[next], (time - seconds[next - 1]) / (seconds[next] - seconds[next - 1]));
        return new Position(from.X + done * (to.X - from.X), from.Y + done * (to.Y - from.Y));
    }

    /// <summary>The way up to a time, with the corners between thinned evenly to a number.</summary>
    public Position[] Outline(double untilSeconds, int mostCorners)
    {
        var corners = Enumerable.Range(0, seconds.Length).Where(k => seconds[k] > 0 && seconds[k] < untilSeconds).ToList();
        var stride = corners.Count / mostCorners + 1;
        return [At(0), .. corners.Where((_, k) => k % stride == 0).Select(k => points[k]), At(untilSeconds)];
    }
}
