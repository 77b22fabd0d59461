"""Starts a device's CPU as soon as a task arrives there."""
import numpy as np
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    """Called at the start of each slot, and at each event in wake_on."""
    net = slot.network

    # What is left of the running plan. At the start of a slot it is empty.
    decision: wpmec.Decision = slot.plan
    if not slot.causes:
        ap = slot.downlink[slot.battery_j.argmin()].argmax()
        decision.transfer_power(ap, net.max_wpt_power_w[ap], net.radio_s)

    # A CPU that is off and has work runs for the rest of the slot, on a tenth
    # of its battery. slot.now_s is the time in the slot.
    starts = (slot.backlog_bits > 0) & np.equal(decision.cpu_hz, 0)
    hertz = net.affordable_hz(slot.battery_j / 10)
    decision.cpu_hz = np.where(starts, hertz, decision.cpu_hz)

    # To offload: decision.upload(device, ap, power_w, duration_s, start_s=...)
    if slot.parameters["reacts"]:
        decision.wake_on = ["arrival"]
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
