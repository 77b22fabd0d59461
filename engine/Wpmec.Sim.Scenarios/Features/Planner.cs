namespace Wpmec.Sim.Scenarios;

/// <summary>The bundled code that plans with a model of the system, and so can be wrong about a feature that it does not know.</summary>
[Flags]
internal enum Planner
{
    None = 0,
    Bound = 1 << 0,
    Proposed = 1 << 1,
    Lco = 1 << 2,
    Fo = 1 << 3,
    Myopic = 1 << 4,
    Priced = 1 << 5,
    RoundRobin = 1 << 6,
    MaxWeight = 1 << 7,
    HarvestThenTransmit = 1 << 8,
    Lodco = 1 << 9,
    Edf = 1 << 10,
    EqualShare = 1 << 11,
    EarliestFinish = 1 << 12,
}
