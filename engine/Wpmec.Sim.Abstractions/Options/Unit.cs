namespace Wpmec.Sim;

/// <summary>What an option measures. Scenarios may use any multiple; the option receives the unit named here.</summary>
public enum Unit
{
    /// <summary>A plain number.</summary>
    None = 0,

    /// <summary>A plain number that may be written in percent.</summary>
    Fraction = 1,

    /// <summary>A linear power ratio that may be written in dB.</summary>
    Gain = 2,

    /// <summary>A number of decibels, which is not converted.</summary>
    Decibels = 3,

    /// <summary>Time.</summary>
    Seconds = 4,

    /// <summary>Frequency.</summary>
    Hertz = 5,

    /// <summary>Length.</summary>
    Metres = 6,

    /// <summary>Speed.</summary>
    MetresPerSecond = 7,

    /// <summary>An amount of data; 1 kb is 1,000 bits.</summary>
    Bits = 8,

    /// <summary>Power, which may be written in dBm.</summary>
    Watts = 9,

    /// <summary>The inverse of power, such as <c>1.014/mW</c>.</summary>
    PerWatt = 10,

    /// <summary>Energy, which may be written as a charge at a voltage.</summary>
    Joules = 11,

    /// <summary>A data rate, such as <c>1 Mb/s</c> or <c>1 Mbps</c>.</summary>
    BitsPerSecond = 12,
}
