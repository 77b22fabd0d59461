namespace Wpmec.Sim.Boundary;

/// <summary>The words for <see cref="WakeCauses"/>. A word's place is that of its bit.</summary>
internal static class Causes
{
    public static readonly string[] Words = Array.ConvertAll(Enum.GetNames<WakeCauses>()[1..], name => name.ToLowerInvariant());

    public static WakeCauses At(double place) => (WakeCauses)(1 << (int)place);

    public static void AddPlaces(WakeCauses causes, List<double> places)
    {
        for (var (place, rest) = (0, (uint)causes); rest != 0; place++, rest >>= 1)
        {
            if ((rest & 1) != 0 && place < Words.Length)
            {
                places.Add(place);
            }
        }
    }

    /// <summary>Such as <c>arrival+done</c>.</summary>
    public static string Joined(WakeCauses causes) =>
        causes == WakeCauses.None ? "" : string.Join('+', Words.Where((_, place) => causes.HasFlag(At(place))));
}
