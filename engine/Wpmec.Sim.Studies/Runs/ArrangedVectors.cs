namespace Wpmec.Sim.Studies;

/// <summary>Makes the vectors and the gains of a slot of the user's making agree. The gains follow from the vectors.</summary>
internal static class ArrangedVectors
{
    public static void Match(Slot slot, Slot opening)
    {
        if (slot.Vectors is not var (uplink, downlink))
        {
            return;
        }

        var implied = new ChannelVectors(slot.Network, uplink, downlink);
        var (up, down) = (new double[slot.UplinkGains.Length], new double[slot.UplinkGains.Length]);
        implied.Steer(slot.Battery, implied);
        implied.WriteGains(up, down);
        Agree("uplink", slot.UplinkGains, up, uplink.SequenceEqual(opening.UplinkAmplitudes), opening.UplinkGains);
        for (var pair = 0; (slot.NowSeconds > 0 || slot.Causes != WakeCauses.None) && pair < down.Length; pair++)
        {
            // A steered beam dates from the slot's start, whose levels and vectors a woken slot no longer shows.
            var isSteered = slot.Network.AccessPoints[pair / slot.Network.Devices.Count].SteersBeam;
            down[pair] = isSteered ? Math.Min(slot.DownlinkGains[pair], implied.DownlinkNorms[pair]) : down[pair];
        }

        Agree("downlink", slot.DownlinkGains, down, downlink.SequenceEqual(opening.DownlinkAmplitudes), opening.DownlinkGains);

        void Agree(string name, double[] gains, double[] ofVectors, bool keepsVectors, double[] before)
        {
            if (gains.SequenceEqual(before))
            {
                ofVectors.CopyTo(gains, 0);
            }
            else if (gains.Zip(ofVectors).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-9 * pair.First))
            {
                throw new ArgumentException(
                    keepsVectors
                        ? $"with several antennas, {name} follows from {name}_vectors; set those instead"
                        : $"{name} does not agree with {name}_vectors; set only the vectors"
                );
            }
        }
    }
}
