using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;

namespace Wpmec.Sim.Input;

/// <summary>GPX tracks and SUMO's floating car data. The XML is streamed, and can neither define entities nor name other files.</summary>
internal static partial class XmlPaths
{
    private const int DeepestNesting = 64;

    /// <param name="file">Begins like XML.</param>
    /// <param name="hasColumns">Whether the user says what SUMO's x and y are.</param>
    public static IEnumerable<PathRow> Rows(DataFile file, bool hasColumns) =>
        Nodes(file).Where(node => node.NodeType == XmlNodeType.Element).Select(node => node.LocalName).FirstOrDefault() switch
        {
            "gpx" => GpxRows(file),
            "fcd-export" => SumoRows(file, hasColumns),
            var root => throw file.Error(
                $"this XML holds {Errors.Quote(root ?? "")}; paths are read from GPX, and from what SUMO writes with --fcd-output"
            ),
        };

    /// <summary>Each track is a device. One recorded without a clock has no column of times.</summary>
    private static IEnumerable<PathRow> GpxRows(DataFile file)
    {
        PathFormats.RefuseMany(file, PointTag());
        file.Note("GPX, with a device for each track");
        var isTimed = TrackPoints(file).Any(point => point.Cells[0] is not null);
        return TrackPoints(file)
            .Prepend(new PathRow(1, "time", "device", "latitude", "longitude"))
            .Select(row => isTimed ? row : row with { Cells = row.Cells[1..] });
    }

    private static IEnumerable<PathRow> TrackPoints(DataFile file)
    {
        var (track, isNewTrack, isTime) = (-1, true, false);
        PathRow? point = null;
        foreach (var node in Nodes(file))
        {
            // A point stands in a segment of a track, so at depth 3.
            if (point is { } complete && node.Depth <= 3)
            {
                yield return complete;
                point = null;
            }

            if (node.NodeType == XmlNodeType.Element)
            {
                isNewTrack |= node is { LocalName: "trk", Depth: 1 };
                isTime = node is { LocalName: "time", Depth: 4 };
                if (node.LocalName == "trkpt")
                {
                    (track, isNewTrack) = (isNewTrack ? track + 1 : track, false);
                    point =
                        node.Depth == 3
                            ? new PathRow(LineOf(node), null, track.ToString(CultureInfo.InvariantCulture), node["lat"], node["lon"])
                            : throw file.ErrorAt(LineOf(node), 1, "a trkpt must stand in a trkseg of a trk");
                }
            }
            else if (isTime && point is { Cells: var cells } && node is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA, Depth: 5 })
            {
                cells[0] = node.Value.Trim();
            }
        }

        if (track < 0)
        {
            throw file.Error("the file has no track; routes and waypoints are not read");
        }
    }

    /// <summary>SUMO writes degrees as x and y too, and says so only in the copy of its options at the top.</summary>
    private static IEnumerable<PathRow> SumoRows(DataFile file, bool hasColumns)
    {
        PathFormats.RefuseMany(file, PointTag());
        var travellers = new Dictionary<string, (string Kind, double? Seconds, Position At)>();
        var (areDegrees, time, metres, units) = (false, "", 0.0, 0.0);
        foreach (var node in Nodes(file))
        {
            if (node.NodeType != XmlNodeType.Element || node.LocalName == "fcd-output.geo")
            {
                areDegrees |=
                    travellers.Count == 0 && !hasColumns && (node.HasValue ? GeoOption().IsMatch(node.Value) : node["value"] == "true");
            }
            else if (node.LocalName == "timestep")
            {
                time = node["time"];
            }
            else if (node.LocalName is "vehicle" or "person" or "container" && (node["id"] ?? "") is var name)
            {
                if (travellers.Count == 0)
                {
                    file.Note("floating car data of SUMO");
                    yield return new PathRow(1, "time", "device", "type", areDegrees ? "longitude" : "x", areDegrees ? "latitude" : "y");
                }

                // Each kind has ids of its own.
                name = travellers.TryGetValue(name, out var before) && before.Kind != node.LocalName ? $"{node.LocalName} {name}" : name;
                var (seconds, at) = (
                    PathFormats.Number(time),
                    new Position(PathFormats.Number(node["x"]) ?? 0, PathFormats.Number(node["y"]) ?? 0)
                );
                if (travellers.TryGetValue(name, out before) && PathFormats.Number(node["speed"]) * (seconds - before.Seconds) is { } way)
                {
                    (metres, units) = (metres + way, units + at.DistanceTo(before.At));
                }

                travellers[name] = (node.LocalName, seconds, at);
                yield return new PathRow(LineOf(node), time, name, node["type"] ?? node.LocalName, node["x"], node["y"]);
            }
        }

        if (travellers.Count == 0)
        {
            throw file.Error("the file has no vehicle and no person");
        }

        if (!hasColumns && metres > 1 && units > 0 && units < 1e-3 * metres != areDegrees)
        {
            throw file.Error(
                $"by the speeds, x and y seem not to be {(areDegrees ? "degrees" : "metres")}; "
                    + "say what they are with columns: {x: x, y: y} or columns: {longitude: x, latitude: y}"
            );
        }
    }

    private static int LineOf(XmlReader node) => ((IXmlLineInfo)node).LineNumber;

    private static IEnumerable<XmlReader> Nodes(DataFile file)
    {
        using var text = new LimitedText(file);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreWhitespace = true,
        };
        text.BeginPiece();
        while (text.Peek() is ' ' or '\t' or '\r' or '\n')
        {
            settings.LineNumberOffset += text.Read() == '\n' ? 1 : 0;
        }

        using var reader = XmlReader.Create(text, settings);
        while (MoveNext(file, reader))
        {
            text.BeginPiece();
            yield return reader.Depth <= DeepestNesting
                ? reader
                : throw file.ErrorAt(LineOf(reader), 1, $"the XML has more than {DeepestNesting} levels, the limit");
        }
    }

    private static bool MoveNext(DataFile file, XmlReader reader)
    {
        try
        {
            // A long text is parsed only when it is asked for, which may fail too.
            return reader.Read() && reader.Value is not null;
        }
        catch (XmlException exception)
        {
            throw file.ErrorAt(
                Math.Max(1, exception.LineNumber),
                Math.Max(1, exception.LinePosition),
                exception.Message.Contains("DtdProcessing", StringComparison.Ordinal)
                    ? "the XML has a DOCTYPE, which could name other files and is never read; take it out"
                    : $"the XML is damaged or cut short: {exception.Message.ReplaceLineEndings(" ")}"
            );
        }
    }

    [GeneratedRegex(@"<(\w+:)?(trkpt|vehicle|person|container)\b", RegexOptions.ExplicitCapture)]
    private static partial Regex PointTag();

    [GeneratedRegex(@"<fcd-output\.geo\s+value=.true")]
    private static partial Regex GeoOption();
}
