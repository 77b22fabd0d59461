namespace Wpmec.Sim;

/// <summary>How the uploads to one access point share its band.</summary>
public enum MultipleAccess
{
    /// <summary>They take turns.</summary>
    Tdma = 0,

    /// <summary>They start together, each on a share of the band.</summary>
    Fdma = 1,

    /// <summary>They start together on the whole band. Each is decoded in the decision's order, with the later ones as noise.</summary>
    Noma = 2,

    /// <summary>They start together on the whole band, and each hears all the others. The antennas tell them apart.</summary>
    Sdma = 3,
}

/// <summary>How an access point weighs its antennas to receive one upload.</summary>
public enum Combining
{
    /// <summary>For the best ratio of signal to interference and noise.</summary>
    Mmse = 0,

    /// <summary>Along the sender's channel, for the strongest signal.</summary>
    Mr = 1,

    /// <summary>So that the access point's other senders are not heard at all.</summary>
    Zf = 2,
}
