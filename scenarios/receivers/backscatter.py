"""One device reflects a share of the carrier, and harvests the rest.

With the parameter `transmits`, the carrier stops early, and the device spends
its harvest on an ordinary upload.
"""
import numpy as np
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    net = slot.network
    carrier_w = net.max_wpt_power_w[0]
    received_w = carrier_w * slot.downlink[0, 0]
    snr_per_w = slot.uplink[0, 0] / net.noise_power_w[0]
    band_hz = net.bandwidth_hz / net.overhead[0]

    # Reflecting more than the modulator's rate needs would waste power.
    enough = 2 ** (slot.parameters["max_rate_bps"] / band_hz) - 1
    most = min(1, enough / (received_w * snr_per_w))
    decision = wpmec.Decision()
    reflect, on = most, 1.0

    if slot.parameters["transmits"]:
        # Try every share to reflect with every share of time for the carrier.
        r, t = np.meshgrid(np.linspace(0, most, 51), np.linspace(0, 1, 501))
        harvest_w = net.harvest_efficiency[0] * (1 - r) * received_w
        send_w = harvest_w * t / np.where(t < 1, 1 - t, np.inf)
        bits = (t * np.log2(1 + r * received_w * snr_per_w)
                + (1 - t) * np.log2(1 + send_w * snr_per_w))
        best = bits.argmax()
        reflect, on = r.flat[best], t.flat[best]
        decision.upload(
            0, 0, send_w.flat[best], (1 - on) * net.radio_s,
            start_s=on * net.radio_s)

    decision.transfer_power(0, carrier_w, on * net.radio_s, start_s=0)
    decision.upload(0, 0, 0, on * net.radio_s, start_s=0, reflect=reflect)
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
