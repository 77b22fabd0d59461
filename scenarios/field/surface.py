"""Turns the elements so that their paths to the device add up in phase."""
import numpy as np
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    direct = slot.observed["downlink_direct"][0, 0, 0]
    cascade = slot.observed["downlink_cascade"][0, 0, :, 0]
    best = np.angle(direct) - np.angle(cascade)
    step = 2 * np.pi / 2**slot.parameters["bits"]
    net, decision = slot.network, wpmec.Decision()
    decision.controls["phases"] = np.round(best / step) * step
    decision.transfer_power(0, net.max_wpt_power_w[0], net.radio_s)
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
