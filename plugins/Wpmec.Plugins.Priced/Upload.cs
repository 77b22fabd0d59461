namespace Wpmec.Plugins.Priced;

/// <summary>What a device's upload would meet.</summary>
/// <param name="AccessPoint">The receiver.</param>
/// <param name="Gain">The gain that would give the same rate against the noise alone.</param>
/// <param name="Share">Its share of the band.</param>
internal readonly record struct Link(int AccessPoint, double Gain, double Share = 1);

/// <summary>A device's best upload on a link. The default is none.</summary>
/// <param name="Cost">What it adds to the slot's cost; it gains where that is negative.</param>
/// <param name="Watts">Its power.</param>
/// <param name="Seconds">Its window.</param>
/// <param name="Bits">What it carries.</param>
internal readonly record struct Bid(double Cost, double Watts, double Seconds, double Bits);

/// <summary>An upload of the slot's plan.</summary>
internal readonly record struct Upload(int Device, Link Link, Bid Bid);
