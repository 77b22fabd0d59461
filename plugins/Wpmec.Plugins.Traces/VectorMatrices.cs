using System.Numerics;

namespace Wpmec.Plugins.Traces;

/// <summary>Vectors from complex matrices of slot × device × access point × antenna.</summary>
internal static class VectorMatrices
{
    public static VectorPlayer Play(ChannelTraceOptions options, RunContext context, Matrix uplink, Matrix downlink)
    {
        VectorPlayer.RefuseOtherLength(options.File, uplink.Antennas.GetValueOrDefault(), context.Network);
        return new VectorPlayer(
            options,
            context,
            Store(options.File, uplink),
            Store(options.File, downlink),
            options.PlayheadOver(uplink.Rows, context)
        );
    }

    private static StoredVectors Store(DataFile file, Matrix matrix) => file.ReadOnce(matrix, () =>
        {
            var (pairs, antennas) = (matrix.Columns * matrix.Layers, matrix.Antennas.GetValueOrDefault());
            var values = new Complex[matrix.Rows * pairs * antennas];
            for (var k = 0; k < values.Length; k++)
            {
                var (key, antenna) = (
                    new RowKey(k / pairs / antennas, k % pairs / matrix.Columns, k % matrix.Columns),
                    k / pairs % antennas
                );
                values[k] = matrix.Amplitude(key.Slot, key.Device, key.AccessPoint, antenna);
                if (GainScale.Flaw(Beams.Power(values[k])) is { } flaw)
                {
                    throw file.ErrorAt(key.Slot + 1, key.Device + 1, $"{matrix.Title}: the amplitude at {key}, antenna {antenna} {flaw}");
                }
            }

            return new StoredVectors(values);
        });
}
