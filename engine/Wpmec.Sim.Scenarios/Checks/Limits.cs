namespace Wpmec.Sim.Scenarios;

/// <summary>Bounds on input, well above real use, so that a runaway file is refused quickly and in little memory.</summary>
internal static class Limits
{
    public const int ScenarioCharacters = 4_000_000;
    public const int ExtendsDepth = 16;
    public const int Devices = 100_000;
    public const int AccessPoints = 10_000;
    public const int Pairs = 4_000_000;
    public const int Slots = 1_000_000_000;
    public const int SweepPoints = 200_000;
    public const int Runs = 1_000_000;
    public const int WarningsShown = 10;
}
