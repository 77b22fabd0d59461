namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The keys and the columns of windows that belong to receivers and outage, at random.</summary>
internal static class RandomReceivers
{
    public static (string, object?)[] AccessPoint(Random random) =>
        [("duplex", random.Pick("half", "full")), ("self_interference", random.Pick(0, random.LogUniform(1e-11, 1e-7)))];

    /// <summary>Receive power is given only where a scheduler can see to it that no run fails by it.</summary>
    public static (string, object?)[] Group(Random random, bool isScheduled)
    {
        var restart = random.Pick(null, null, null, "10%", "35%", "100%");
        return
        [
            ("swipt", random.Pick(null, "true", "false")),
            ("harvest_while_sending", random.Pick("true", "true", "false")),
            ("harvest_while_computing", random.Pick("true", "true", "false")),
            ("compute_while_sending", random.Pick("true", "true", "false")),
            ("power_split", random.Pick(0, random.NextDouble())),
            ("conversion_noise", random.Pick(0, random.LogUniform(1e-10, 1e-7))),
            ("receive_power", restart is not null || isScheduled ? random.Pick(0, random.LogUniform(1e-5, 1e-2)) : 0),
            ("backscatter_power", random.Pick(0, random.LogUniform(1e-6, 1e-4))),
            ("restart_level", restart),
        ];
    }

    public static double? Rate(Random random) => random.Next(3) == 0 ? random.LogUniform(2e4, 1e6) : null;

    public static double? Reflect(Random random) => random.Next(5) == 0 ? random.Pick(1, 0.05 + 0.9 * random.NextDouble()) : null;

    public static Upload Vary(Random random, Upload upload) =>
        Reflect(random) is { } share
            ? upload with
            {
                Watts = 0,
                Reflect = share,
                Rate = Rate(random),
            }
            : upload with
            {
                Rate = Rate(random),
            };

    public static Window Vary(Random random, Window window) =>
        window.Kind switch
        {
            WindowKind.Upload when Reflect(random) is { } share => window with { Level = 0, Reflect = share, Rate = Rate(random) },
            WindowKind.Upload => window with { Rate = Rate(random) },
            WindowKind.Download => window with { Split = random.Pick<double?>(null, null, 0, 1, random.NextDouble()) },
            _ => window,
        };
}
