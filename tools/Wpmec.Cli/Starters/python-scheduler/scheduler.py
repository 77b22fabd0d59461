"""Charges the emptiest battery, and computes everything locally."""
import numpy as np
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    """Called once per slot. Values are in SI units; indexes count from 0."""
    net = slot.network

    # Just fast enough to clear the backlog, if the battery allows.
    needed = slot.backlog_bits * net.cycles_per_bit / net.compute_s
    affordable = net.affordable_hz(slot.battery_j)
    decision = wpmec.Decision(cpu_hz=np.minimum(needed, affordable))

    emptiest = slot.battery_j.argmin()
    if slot.battery_j[emptiest] < slot.parameters["reserve_j"]:
        ap = slot.downlink[emptiest].argmax()  # gains are [device, ap]
        decision.transfer_power(ap, net.max_wpt_power_w[ap], net.radio_s)

    # To offload as well: decision.upload(device, ap, power_w, duration_s).
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
