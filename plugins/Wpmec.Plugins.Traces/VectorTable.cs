using System.Numerics;

namespace Wpmec.Plugins.Traces;

/// <summary>Vectors from a table with a row for every slot, device, access point and antenna, as a recording of gains has them.</summary>
internal sealed record VectorTable(Rows<(int Antenna, Complex Uplink, Complex Downlink)> Rows, int LastAntenna, int? Updates)
    : ChannelRows(Updates)
{
    private static readonly string[] Parts = ["uplink_real", "uplink_imaginary", "downlink_real", "downlink_imaginary"];

    public static bool IsMeant(Table table) => table.Column("antenna") >= 0 && Array.Exists(Parts, name => table.Column(name) >= 0);

    public static VectorTable Read(Table table)
    {
        var (slot, device, accessPoint, antenna) = (
            table.Column("slot"),
            table.Column("device"),
            table.Column("ap"),
            table.Column("antenna")
        );
        var parts = Array.ConvertAll(Parts, name =>
            table.Column(name) is >= 0 and var column ? column : throw table.NoColumn(name, $"columns.{name}")
        );
        var rows = new Rows<(int Antenna, Complex, Complex)>(table.File, (a, b) => a.Antenna.CompareTo(b.Antenna));
        var (updatesColumn, updates, lastAntenna) = (table.Column("channel_updates"), default(int?), 0);
        table.Need(parts);
        while (table.MoveNext())
        {
            updates ??= updatesColumn < 0 || table.IsEmpty(updatesColumn) ? null : table.Index(updatesColumn);
            var value = (Antenna: table.Index(antenna), Amplitude(parts[0], parts[1]), Amplitude(parts[2], parts[3]));
            lastAntenna = Math.Max(lastAntenna, value.Antenna);
            rows.Add(new RowKey(table.Index(slot), table.Index(accessPoint), table.Index(device)), table.Line, value);
        }

        return rows.Count > 0 ? new VectorTable(rows.Sorted(), lastAntenna, updates) : throw table.HeaderError("the trace has no rows");

        Complex Amplitude(int real, int imaginary) =>
            new Complex(table.Number(real), table.Number(imaginary)) is var value && GainScale.Flaw(Beams.Power(value)) is { } flaw
                ? throw table.CellError(Math.Abs(value.Imaginary) > Math.Abs(value.Real) ? imaginary : real, flaw)
                : value;
    }

    public VectorPlayer Play(ChannelTraceOptions options, RunContext context)
    {
        var (file, network) = (options.File, context.Network);
        var first = Rows.FirstIndex(options.FirstIndex, network, isComplete: true);
        VectorPlayer.RefuseOtherLength(file, LastAntenna + 1 - first, network);
        var stored = file.ReadOnce((this, first), () => Store(file, first, network));
        return new VectorPlayer(
            options,
            context,
            stored[0],
            stored[1],
            options.PlayheadOver(Rows[^1].Key.Slot + 1 - first, context, Rows[^1].Line)
        );
    }

    /// <summary>The uplink and the downlink. The rows are sorted, so each has only one place in which it leaves no gap.</summary>
    private StoredVectors[] Store(DataFile file, int first, Network network)
    {
        var (devices, antennas) = (network.Devices.Count, network.MostAntennas);
        var pairs = devices * network.AccessPoints.Count;
        var count = (Rows.Count + pairs * antennas - 1) / (pairs * antennas) * pairs * antennas;
        var (uplinks, downlinks) = (new Complex[count], new Complex[count]);
        for (var k = 0; k < count; k++)
        {
            var (draw, pair, antenna) = (k / antennas / pairs, k / antennas % pairs, k % antennas);
            var (expected, row) = (
                new RowKey(draw + first, pair / devices + first, pair % devices + first),
                Rows[Math.Min(k, Rows.Count - 1)]
            );
            if (row.Key != expected || row.Value.Antenna != antenna + first)
            {
                throw file.ErrorAt(
                    row.Line,
                    1,
                    $"there is a gap: the row for {expected}, antenna {antenna + first} is missing; a trace needs every antenna of every pair in every slot"
                );
            }

            var place = (draw * antennas + antenna) * pairs + pair;
            (_, uplinks[place], downlinks[place]) = row.Value;
        }

        return [new(uplinks), new(downlinks)];
    }
}
