using System.Text.RegularExpressions;

namespace Wpmec.Sim.Scenarios;

/// <summary>What to write instead of a common slip. Each method returns null for anything else.</summary>
internal static partial class Hints
{
    /// <summary>For an unknown key such as num_devices.</summary>
    public static string? ForKey(string key) =>
        CountOf().Match(key.Replace("_", "").Replace("-", "")) is { Success: true } match
            ? $"the number is a key of its group, as in {(match.Groups["devices"].Success ? "devices: {count: 5}" : "access_points: {count: 2}")}"
        : key.Is("duration") ? "a run's length is slots, which may be a time, as in slots: 2 h"
        : key.Is("noise_density") ? "noise_power may be a density, as in noise_power: -174 dBm/Hz"
        : null;

    /// <summary>For a file's name in the place of a model's.</summary>
    public static string? ForModel(ModelKind kind, string name) =>
        Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".py" when kind == ModelKind.Scheduler =>
                $"a Python file is run as a command: scheduler: {{type: external, command: [python3, {name}]}}",
            ".py" when kind == ModelKind.Metrics =>
                $"a Python file is run as a command: metrics: [{{type: external, command: [python3, {name}]}}]",
            ".cs" or ".dll" => $"list the file under 'plugins: [{name}]', and give the name in its [Model] attribute here",
            _ => null,
        };

    public static string? ForCodeAsScenario(string path) =>
        ForModel(ModelKind.Scheduler, Path.GetFileName(path)) is { } hint ? $"this is code, not a scenario. In a YAML file, {hint}" : null;

    /// <summary>Ends the refusal of a number that is out of range.</summary>
    public static string? ForNumber(Unit unit, double value) =>
        value < 0 && unit is Unit.Watts or Unit.Gain
            ? $"; if it is in decibels, write {Quantity.Format(value)} {(unit == Unit.Watts ? "dBm" : "dB")}"
            : null;

    [GeneratedRegex(
        "^(?=n|.*(count|num|number)$)(n|num|number)?(of)?((?<devices>device|wd|user|node)|accesspoint|ap)s?(count|num|number)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex CountOf();
}
