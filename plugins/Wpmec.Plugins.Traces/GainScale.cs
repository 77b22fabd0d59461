namespace Wpmec.Plugins.Traces;

/// <summary>The options with which a channel's numbers become gains.</summary>
internal interface IGainOptions
{
    const string UnitHelp =
        "linear, dB, or for received powers dBm or a power such as 1 mW. -dB and -dBm turn the sign. By default what the column's name ends in, or linear.";
    const string TransmitHelp = "The power with which received powers were measured.";
    const string DownlinkTransmitHelp = "The same for the downlink, where it differs.";

    string? GainUnit { get; }

    double? TransmitWatts { get; }

    double? DownlinkTransmitWatts { get; }
}

/// <summary>What divides the values of each direction to make them gains: 1, or the power that was sent.</summary>
internal readonly record struct GainScale(double Uplink, double Downlink)
{
    public const string AboveOne =
        "a gain above 1 (0 dB), so more power arrives than is sent; if decibels lack their minus sign, set gain_unit to -dB or -dBm";

    public static GainScale Of(IGainOptions options, Level uplink, Level downlink) =>
        (options.TransmitWatts ?? options.DownlinkTransmitWatts) is not null && !uplink.IsPower && !downlink.IsPower
            ? throw new InputException(
                "the trace holds gains, which need no transmit power; set gain_unit: dBm if they are received powers"
            )
            {
                Option = "transmit_power",
            }
            : new(Divisor(uplink, options.TransmitWatts), Divisor(downlink, options.DownlinkTransmitWatts ?? options.TransmitWatts));

    /// <summary>A cell's gain, or its received power in watts.</summary>
    public static double Read(Table table, int column, Level level) =>
        level.Linear(table.Number(column)) is var value && Flaw(value) is { } flaw ? throw table.CellError(column, flaw) : value;

    public static string? Flaw(double value) =>
        value is >= 0 and < double.PositiveInfinity ? null
        : value < 0 ? "is a negative gain; if these are decibels, set gain_unit to dB or dBm"
        : double.IsNaN(value) ? "is not a number"
        : "is too large";

    private static double Divisor(Level level, double? transmitWatts) =>
        !level.IsPower
            ? 1
            : transmitWatts
                ?? throw new InputException("the trace holds received powers; give the transmit_power with which they were measured")
                {
                    Option = "file",
                };
}
