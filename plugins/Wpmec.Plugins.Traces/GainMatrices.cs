namespace Wpmec.Plugins.Traces;

/// <summary>Plays gains back from one matrix, or from one for each direction.</summary>
internal sealed class GainMatrices : IChannel
{
    private readonly Gains uplinks;
    private readonly Gains downlinks;
    private readonly GainScale scale;
    private readonly Playhead playhead;

    private GainMatrices(ChannelTraceOptions options, RunContext context, Matrix uplink, Matrix downlink)
    {
        var level = Level.OfGains(options.GainUnit, column: "");
        (uplinks, downlinks) = (
            Read(options, options.Variable, uplink, level),
            Read(options, options.DownlinkVariable ?? options.Variable, downlink, level)
        );
        playhead = options.PlayheadOver(uplink.Rows, context);
        scale = GainScale.Of(options, level, level);
        if (uplinks.Highest > scale.Uplink || downlinks.Highest > scale.Downlink)
        {
            context.Warn($"the matrix has {GainScale.AboveOne}");
        }
    }

    /// <summary>Complex matrices hold vectors.</summary>
    public static IChannel Open(ChannelTraceOptions options, RunContext context)
    {
        Matrix Named(string? variable, string key) =>
            SlotMatrix.Read(options, variable, key, context.Network.Devices.Count, context.Network.AccessPoints.Count, takesVectors: true);

        var uplink = Named(options.Variable, "variable");
        var downlink = options.DownlinkVariable is null ? uplink : Named(options.DownlinkVariable, "downlink_variable");
        return uplink.Rows != downlink.Rows
                ? throw options.File.Error($"the uplink has {uplink.Rows} slots and the downlink {downlink.Rows}; make them agree")
            : uplink.Antennas != downlink.Antennas
                ? throw options.File.Error($"{uplink.Title} and {downlink.Title} must both hold gains, or both vectors of one length")
            : uplink.Antennas is null ? new GainMatrices(options, context, uplink, downlink)
            : VectorMatrices.Play(options, context, uplink, downlink);
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        var start = (int)playhead.At(slot) * uplink.Length;
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            (uplink[pair], downlink[pair]) = (uplinks.Values[start + pair] / scale.Uplink, downlinks.Values[start + pair] / scale.Downlink);
        }
    }

    private static Gains Read(ChannelTraceOptions options, string? variable, Matrix matrix, Level level) =>
        options.File.ReadOnce((variable, level, matrix.Columns), () =>
        {
            var values = new double[matrix.Rows * matrix.Columns * matrix.Layers];
            for (var k = 0; k < values.Length; k++)
            {
                var (row, column, layer) = (k / matrix.Columns / matrix.Layers, k % matrix.Columns, k / matrix.Columns % matrix.Layers);
                values[k] = level.Linear(matrix[row, column, layer]);
                if (GainScale.Flaw(values[k]) is { } flaw)
                {
                    throw SlotMatrix.ErrorAt(options.File, matrix, (row, column, layer), flaw);
                }
            }

            return new Gains(values, values.Max());
        });

    /// <summary>In the order of the draws and of their pairs.</summary>
    private sealed record Gains(double[] Values, double Highest);
}
