using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>BonnMotion's own format: a line per device, with time, x and y for each of its waypoints, and z too in three dimensions.</summary>
internal static partial class BonnMotionPaths
{
    private const int LongestNumber = 64;

    /// <summary>Only its name tells such a file from a table without a header.</summary>
    public static bool IsMeant(DataFile file, string start) =>
        Path.GetFileName(file.Path).Split('.').Skip(1).Any(ending => ending.Is("movements"))
        && !(start is [var first, ..] && char.IsLetter(first));

    public static IEnumerable<PathRow> Rows(DataFile file, string start)
    {
        // Twelve numbers may be four waypoints or three, so the mark that opens a file in three dimensions comes first.
        var saysSolid = start.StartsWith("#3D", StringComparison.OrdinalIgnoreCase);
        PathFormats.RefuseMany(file, WordStart(), marksPerPoint: 3);
        var devices = ReadLines(file);
        var (flat, solid) = (devices.FindIndex(device => !Fits(device.Numbers, 3)), devices.FindIndex(device => !Fits(device.Numbers, 4)));
        if (solid >= 0 && (flat >= 0 || saysSolid))
        {
            throw file.ErrorAt(
                devices[saysSolid ? solid : Math.Max(flat, solid)].Line,
                1,
                $"a line needs time, x{(saysSolid ? ", y and z" : " and y")} for each waypoint, with rising times"
            );
        }

        // A height of 0 throughout is no coincidence.
        var width =
            saysSolid || flat >= 0 || (solid < 0 && devices.TrueForAll(device => device.Numbers.Chunk(4).All(point => point[3] == 0)))
                ? 4
                : 3;
        file.Note($"movements of BonnMotion, with time, x{(width == 3 ? " and y" : ", y and z")} for each waypoint");
        yield return new PathRow(1, "time", "device", "x", "y");
        foreach (var (device, (line, numbers)) in devices.Index())
        {
            for (var k = 0; k < numbers.Length; k += width)
            {
                yield return PathFormats.Row(line, numbers[k], device, new Position(numbers[k + 1], numbers[k + 2]));
            }
        }
    }

    [GeneratedRegex(@"[\0- ][^\0- ]")]
    private static partial Regex WordStart();

    private static bool Fits(double[] numbers, int width) =>
        numbers.Length % width == 0
        && Enumerable.Range(1, numbers.Length / width - 1).All(k => numbers[k * width] >= numbers[(k - 1) * width]);

    /// <summary>A line may be far longer than a table's, so it is read number by number.</summary>
    private static List<(int Line, double[] Numbers)> ReadLines(DataFile file)
    {
        using var text = new LimitedText(file);
        var (devices, numbers, word) = (new List<(int, double[])>(), new List<double>(), new char[LongestNumber]);
        var (line, column, length, isComment) = (1, 0, 0, false);
        var letter = 0;
        while (letter >= 0)
        {
            (letter, column) = (text.Read(), column + 1);
            isComment |= letter == '#';
            if (letter > ' ' && !isComment && length < word.Length)
            {
                word[length++] = (char)letter;
            }
            else if (length > 0)
            {
                numbers.Add(
                    (length < word.Length ? PathFormats.Number(word.AsSpan(0, length)) : null)
                        ?? throw file.ErrorAt(line, column - length, $"{Errors.Quote(new string(word, 0, length))} is not a number")
                );
                length = 0;
            }

            if (letter is '\n' or < 0 || (letter == '\r' && text.Peek() != '\n'))
            {
                devices.AddRange(numbers.Count > 0 ? [(line, [.. numbers])] : []);
                numbers.Clear();
                (line, column, isComment) = (line + 1, 0, false);
            }
        }

        return devices;
    }
}
