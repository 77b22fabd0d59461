using System.Numerics;
using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The beams of a slot's WPT windows. They are kept apart, so that a window holds no reference and is cheap to copy.</summary>
internal sealed class BeamStore
{
    private readonly List<Complex> weights = [];

    public ReadOnlySpan<Complex> this[BeamPlace place] => CollectionsMarshal.AsSpan(weights).Slice(place.Start, place.Length);

    public void Clear() => weights.Clear();

    public BeamPlace Add(ReadOnlySpan<Complex> beams)
    {
        weights.AddRange(beams);
        return new BeamPlace(weights.Count - beams.Length, beams.Length);
    }
}
