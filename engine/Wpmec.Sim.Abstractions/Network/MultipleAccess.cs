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
}
