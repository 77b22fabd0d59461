using System.Numerics;
using System.Runtime.InteropServices;

namespace Wpmec.Sim.Boundary;

/// <summary>One weight of a beam, as a row. Its window counts among the decision's WPT windows that last.</summary>
internal readonly record struct BeamWeight(long Window, long Beam, long Antenna, Complex Weight);

/// <summary>The fields of a network with several antennas.</summary>
internal static class VectorFields
{
    public static readonly Field<Slot>[] Observed =
    [
        Vectors("uplink_vectors", "The amplitude from the device to the antenna.", slot => slot.UplinkAmplitudes),
        Vectors("downlink_vectors", "The amplitude from the antenna to the device.", slot => slot.DownlinkAmplitudes),
    ];

    public static readonly Field<Decision> Beams = new("beams", "", "The weights of the beams of WPT windows. One that is left out is 0.")
    {
        Form = FieldForm.Records,
        Columns =
        [
            new("window", "", "Its place among the WPT windows that last, from 0.") { Kind = DatumKind.Whole },
            new("beam", "", "The beam of that window, from 0.") { Kind = DatumKind.Whole },
            new("antenna", "", "The antenna, from 0.") { Kind = DatumKind.Whole },
            new("real", "", "The weight's real part.") { IsSigned = true },
            new("imaginary", "", "Its imaginary part.") { IsSigned = true },
        ],
        Presence = Presence.WithVectors,
        Action = "beam",
        GetIn = ListWeights,
        Set = (decision, row) => decision.LooseWeights.Add(new((long)row[0], (long)row[1], (long)row[2], new Complex(row[3], row[4]))),
    };

    private static Field<Slot> Vectors(string name, string meaning, Func<Slot, Complex[]> amplitudes) =>
        new(name, "", meaning)
        {
            Shape = [Dimension.Part, Dimension.Device, Dimension.Ap, Dimension.Antenna],
            IsSigned = true,
            Presence = Presence.WithVectors,
            Storage = slot => MemoryMarshal.Cast<Complex, double>(amplitudes(slot).AsSpan()),
        };

    private static void ListWeights(Decision decision, Network network, List<double> numbers)
    {
        var window = 0;
        foreach (ref readonly var wpt in decision.Wpt)
        {
            var weights = wpt.Seconds == 0 ? [] : wpt.Beams.GetValueOrDefault().Span;
            var antennas = network.AccessPoints.ElementAtOrDefault(wpt.AccessPoint)?.Antennas ?? 1;
            for (var k = 0; k < weights.Length; k++)
            {
                numbers.AddRange(window, k / antennas, k % antennas, weights[k].Real, weights[k].Imaginary);
            }

            window += wpt.Seconds == 0 ? 0 : 1;
        }

        foreach (var loose in decision.LooseWeights)
        {
            numbers.AddRange(loose.Window, loose.Beam, loose.Antenna, loose.Weight.Real, loose.Weight.Imaginary);
        }
    }
}
