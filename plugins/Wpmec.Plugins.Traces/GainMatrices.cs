namespace Wpmec.Plugins.Traces;

/// <summary>Plays gains back from one matrix, or from one for each direction.</summary>
internal sealed class GainMatrices : IChannel
{
    private readonly Gains uplinks;
    private readonly Gains downlinks;
    private readonly GainScale scale;
    private readonly Playhead playhead;

    public GainMatrices(ChannelTraceOptions options, RunContext context)
    {
        var level = Level.OfGains(options.GainUnit, column: "");
        uplinks = Read(options, options.Variable, "variable", level, context.Network);
        downlinks = options.DownlinkVariable is null
            ? uplinks
            : Read(options, options.DownlinkVariable, "downlink_variable", level, context.Network);
        if (uplinks.Draws != downlinks.Draws)
        {
            throw options.File.Error($"the uplink has {uplinks.Draws} slots and the downlink {downlinks.Draws}; make them agree");
        }

        options.RefuseShort(uplinks.Draws, context.Slots * context.Network.Timing.ChannelUpdates, line: 1);
        playhead = new Playhead(options, options.StartsAtRandom, context, uplinks.Draws, context.Network.Timing.ChannelUpdates);
        scale = GainScale.Of(options, level, level);
        if (uplinks.Highest > scale.Uplink || downlinks.Highest > scale.Downlink)
        {
            context.Warn($"the matrix has {GainScale.AboveOne}");
        }
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        var start = (int)playhead.At(slot) * uplink.Length;
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            (uplink[pair], downlink[pair]) = (uplinks.Values[start + pair] / scale.Uplink, downlinks.Values[start + pair] / scale.Downlink);
        }
    }

    private static Gains Read(ChannelTraceOptions options, string? variable, string key, Level level, Network network)
    {
        var matrix = SlotMatrix.Read(options, variable, key, network.Devices.Count, network.AccessPoints.Count);
        return options.File.ReadOnce((variable, level, matrix.Columns), () =>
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

            return new Gains(values, matrix.Rows, values.Max());
        });
    }

    /// <summary>In the order of the draws and of their pairs.</summary>
    private sealed record Gains(double[] Values, int Draws, double Highest);
}
