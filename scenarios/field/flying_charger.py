"""Flies to each device in turn, hovers there, and always sends power."""
import numpy as np
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    net, speed = slot.network, slot.parameters["speed"]
    device = slot.index // slot.parameters["visit_slots"] % net.device_count
    way = slot.observed["device_xy_m"][device] - slot.observed["ap_xy_m"][0]
    velocity = way / net.slot_s
    if np.linalg.norm(velocity) > speed:
        velocity *= speed / np.linalg.norm(velocity)
    decision = wpmec.Decision()
    decision.controls["velocity"] = [velocity]
    decision.transfer_power(0, net.max_wpt_power_w[0], net.radio_s)
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
