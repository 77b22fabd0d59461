namespace Wpmec.Plugins.Baselines;

/// <summary>The part of every slot in which something can work. All times count from the start of this slot.</summary>
internal readonly record struct Shift(double Open, double Close, double SlotSeconds)
{
    private const double Rounding = 1e-9;

    /// <summary>When some seconds of work end, if they may begin at a time; infinity if never.</summary>
    public double End(double start, double seconds)
    {
        var length = Close - Open;
        if (seconds == 0 || !(length > Rounding * SlotSeconds && double.IsFinite(start + seconds)))
        {
            return seconds == 0 ? start : double.PositiveInfinity;
        }

        var slotsBefore = Math.Floor(start / SlotSeconds);
        var worked = slotsBefore * length + Math.Clamp(start - slotsBefore * SlotSeconds - Open, 0, length) + seconds;
        var fullSlots = Math.Max(0, Math.Ceiling(worked / length - Rounding) - 1);
        return Math.Max(start, fullSlots * (SlotSeconds - length) + Open + worked);
    }
}
