using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>The movement files of ns-2, which ns-3, BonnMotion and SUMO use too. Their Tcl is matched, never run.</summary>
internal static partial class Ns2Paths
{
    // A path is continuous, so a jump takes this long.
    private const double JumpSeconds = 1e-9;

    public static IEnumerable<PathRow> Rows(DataFile file)
    {
        PathFormats.RefuseMany(file, OrderWord());
        file.Note("movements of ns-2");
        yield return new PathRow(1, "time", "device", "x", "y");
        foreach (var (node, orders) in ReadOrders(file))
        {
            foreach (var point in Follow(file, node, orders))
            {
                yield return PathFormats.Row(point.Line, point.Seconds, node, point.At);
            }
        }
    }

    private static Dictionary<int, List<Order>> ReadOrders(DataFile file)
    {
        var orders = new Dictionary<int, List<Order>>();
        using var lines = new LineReader(file, () => new LimitedText(file));
        while (lines.MoveNext())
        {
            if (lines.Current.TrimStart() is ['#', ..] || !AboutMovement().IsMatch(lines.Current))
            {
                continue;
            }

            var words = Command().Match(lines.Current.ToString()).Groups;
            double Number(string name, double otherwise) =>
                !words[name].Success ? otherwise
                : PathFormats.Number(words[name].ValueSpan) is { } number && (number >= 0 || name is "x" or "y") ? number
                : throw file.ErrorAt(
                    lines.Number,
                    words[name].Index + 1,
                    $"{Errors.Quote(words[name].Value)} is not a number{(name is "x" or "y" ? "" : " of at least 0")}"
                );
            if (!words[0].Success)
            {
                throw file.ErrorAt(
                    lines.Number,
                    1,
                    "this is not understood, as Tcl is not run; write $node_(0) set X_ 1.5, or $ns_ at 2.0 \"$node_(0) setdest X Y SPEED\""
                );
            }

            var node = int.Parse(words["node"].ValueSpan, CultureInfo.InvariantCulture);
            var to = new Position(Number("x", double.NaN), Number("y", double.NaN));
            var order = new Order(Number("time", -1), to, Number("speed", double.PositiveInfinity), lines.Number);
            (orders.TryGetValue(node, out var own) ? own : orders[node] = []).Add(order);
        }

        return orders;
    }

    /// <summary>An order ends the one before it, wherever the node has got to by then.</summary>
    private static List<Point> Follow(DataFile file, int node, List<Order> orders)
    {
        List<Point> path = [new(0, new Position(double.NaN, double.NaN), orders[0].Line)];
        foreach (var order in orders.OrderBy(order => order.Seconds))
        {
            var (now, isJump) = (Math.Max(0, order.Seconds), double.IsInfinity(order.Speed));
            var here = StopAt(path, isJump ? now - JumpSeconds : now, order.Line);
            if (now > 0 || !isJump)
            {
                RefuseUnplaced(file, node, path[0].At, order.Line);
            }

            var to = new Position(double.IsNaN(order.To.X) ? here.X : order.To.X, double.IsNaN(order.To.Y) ? here.Y : order.To.Y);
            if (order.Speed > 0)
            {
                var arrival = new Point(isJump ? now : now + here.DistanceTo(to) / order.Speed, to, order.Line);
                path.RemoveRange(path.Count - 1, path[^1].Seconds == arrival.Seconds ? 1 : 0);
                path.Add(arrival);
            }
        }

        RefuseUnplaced(file, node, path[0].At, orders[0].Line);
        return path;
    }

    /// <summary>Ends a path at a time, unless its last leg begins later, and gives the point there.</summary>
    private static Position StopAt(List<Point> path, double seconds, int line)
    {
        var last = path[^1];
        if (seconds > last.Seconds)
        {
            path.Add(new Point(seconds, last.At, line));
        }
        else if (seconds < last.Seconds && path is [.., var from, _] && last.Seconds - from.Seconds > 2 * JumpSeconds)
        {
            path.RemoveAt(path.Count - 1);
            if (seconds > from.Seconds)
            {
                path.Add(new Point(seconds, new DevicePath([from.Seconds, last.Seconds], [from.At, last.At]).At(seconds), line));
            }
        }

        return path[^1].At;
    }

    private static void RefuseUnplaced(DataFile file, int node, Position start, int line)
    {
        if (double.IsNaN(start.X + start.Y))
        {
            throw file.ErrorAt(line, 1, $"node {node} has no place to start from; give it $node_({node}) set X_ and set Y_");
        }
    }

    [GeneratedRegex(
        @"setdest|set\s+[XY]_|random-motion\s+1|^\s*\$node_?\([^)]*\)?\s*(se?t?\w*)?\s*$|\$ns_?\s+at\s[^""]*(""[^""]*)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex AboutMovement();

    [GeneratedRegex(
        """^\s*(\$ns_?\s+at\s+(?<time>\S+)\s+"\s*\\?)?\$node_?\((?<node>[0-9]{1,9})\)\s+(set\s+(X_\s+(?<x>[^\s";]+)|Y_\s+(?<y>[^\s";]+))|setdest\s+(?<x>\S+)\s+(?<y>\S+)\s+(?<speed>[^\s";]+))\s*(?(time)")\s*(;\s*(#.*)?)?$""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Command();

    [GeneratedRegex("setdest|[XY]_")]
    private static partial Regex OrderWord();

    /// <summary>Without a time, it comes before all others. Setting one coordinate has NaN for the other, and an infinite speed.</summary>
    private readonly record struct Order(double Seconds, Position To, double Speed, int Line);

    private readonly record struct Point(double Seconds, Position At, int Line);
}
