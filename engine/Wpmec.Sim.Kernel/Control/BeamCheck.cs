using System.Numerics;

namespace Wpmec.Sim.Kernel;

/// <summary>Holds the beams of WPT windows to their access points' antennas.</summary>
internal sealed class BeamCheck(Network network, BeamStore store, Referee referee)
{
    /// <summary>Puts the weights that have come as rows into their windows.</summary>
    public void Gather(Decision decision)
    {
        var lasting = Enumerable.Range(0, decision.WptWindows.Count).Where(k => decision.WptWindows[k].Seconds != 0).ToList();
        var gathered = new List<(int Place, Complex[] Weights)>();
        foreach (var rows in decision.LooseWeights.GroupBy(row => row.Window))
        {
            var place =
                rows.Key >= 0 && rows.Key < lasting.Count
                    ? lasting[(int)rows.Key]
                    : throw referee.Violation($"a beam is for WPT window {rows.Key}, but the decision has {lasting.Count}, counted from 0");
            var accessPoint = decision.WptWindows[place].AccessPoint;
            var antennas = network.AccessPoints.ElementAtOrDefault(accessPoint)?.Antennas ?? network.MostAntennas;
            if (rows.Any(row => (ulong)row.Beam >= (ulong)antennas || (ulong)row.Antenna >= (ulong)antennas))
            {
                throw referee.Violation(
                    $"AP {accessPoint} has {antennas} antennas, so its beams and antennas count from 0 to {antennas - 1}"
                );
            }

            var weights = new Complex[(rows.Max(row => row.Beam) + 1) * antennas];
            if (rows.DistinctBy(row => (row.Beam, row.Antenna)).Count() < rows.Count())
            {
                throw referee.Violation($"a beam of AP {accessPoint} has two weights for one antenna");
            }

            rows.ToList().ForEach(row => weights[row.Beam * antennas + row.Antenna] = row.Weight);
            gathered.Add((place, weights));
        }

        gathered.ForEach(one => decision.WptWindows[one.Place] = decision.WptWindows[one.Place] with { Beams = one.Weights });
        decision.LooseWeights.Clear();
    }

    /// <summary>Returns where the checked beams are kept. With scalar gains they change nothing, and are not kept.</summary>
    public BeamPlace Keep(int accessPoint, ReadOnlySpan<Complex> beams)
    {
        var (antennas, power) = (network.AccessPointArray[accessPoint].Antennas, 0.0);
        if (beams.IsEmpty || beams.Length % antennas != 0 || beams.Length / antennas > antennas)
        {
            throw referee.Violation(
                $"the beams of AP {accessPoint} have {beams.Length} weights; it takes 1 to {antennas} beams, each with a weight for its {antennas} antennas"
            );
        }

        foreach (var weight in beams)
        {
            power += Beams.Power(weight);
        }

        return !(Math.Abs(power - 1) <= Referee.Tolerance)
                ? throw referee.Violation($"the squared lengths of the beams of AP {accessPoint} sum to {power:G9}; they must sum to 1")
            : network.HasVectors ? store.Add(beams)
            : default;
    }
}
