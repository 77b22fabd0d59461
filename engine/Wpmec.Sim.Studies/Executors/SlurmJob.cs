namespace Wpmec.Sim.Studies;

/// <summary>A job array. An id means something only on its cluster, which is empty for the local one.</summary>
internal sealed record SlurmJob(string Id, string Cluster)
{
    public string CancelCommand => string.Join(' ', ["scancel", .. SlurmCommands.On(Cluster), Id]);

    /// <summary>As <c>sbatch --parsable</c> prints it.</summary>
    public string Parsable => Cluster.Length > 0 ? $"{Id};{Cluster}" : Id;

    public static SlurmJob? Parse(string line) =>
        line.Trim().Split(';') is [[_, ..] id, .. var rest] && id.All(char.IsAsciiDigit) ? new(id, rest.FirstOrDefault("")) : null;

    public override string ToString() => Cluster.Length > 0 ? $"{Id} on cluster {Cluster}" : Id;
}
