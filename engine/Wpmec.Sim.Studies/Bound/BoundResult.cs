using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>The lower bound on the long-run energy per slot of one layout, or why there is none.</summary>
internal sealed record BoundResult(string Status, double? Joules, double? StandardErrorJoules, string Reason)
{
    public const string EnergyName = "energy_bound_per_slot_j";
    public const string ErrorName = "standard_error_j";

    public static readonly BoundResult Infeasible = new("infeasible", null, null, "no scheduler can carry this load without backscatter");

    public bool IsDeclined => Status == "declined";

    public static BoundResult Found(double joules, double standardError) => new("bound", joules, standardError, "");

    public static BoundResult Declined(string reason) => new("declined", null, null, reason);

    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteString("status", Status);
        Json.WriteNumber(json, EnergyName, Joules);
        Json.WriteNumber(json, ErrorName, StandardErrorJoules);
        json.WriteString("reason", Reason);
    }
}
