"""Places each task at random, and for good, when it arrives.

The parameter `offload_share` is the chance that a task is uploaded. Every
server is then as likely as any other.
"""
import math

import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    net = slot.network
    decision = wpmec.Decision(cpu_hz=net.max_cpu_hz)
    share = 1 / len(slot.tasks)
    for device, tasks in enumerate(slot.tasks):
        start_s, power_w = 0.0, net.max_offload_power_w[device]
        for task in tasks:
            ap = task.ap
            if task.place == "device":
                if slot.rng.random() < slot.parameters["offload_share"]:
                    ap = int(slot.rng.integers(len(net.noise_power_w)))
                decision.place(task.id, ap)

            # A radio sends its tasks in turn, on its own part of the band.
            if ap is not None and start_s < net.radio_s:
                noise_w = share * net.noise_power_w[ap]
                snr = power_w * slot.uplink[device, ap] / noise_w
                rate_bps = share * net.bandwidth_hz * math.log2(1 + snr)
                end_s = min(start_s + task.bits / rate_bps, net.radio_s)
                decision.upload(device, ap, power_w, end_s - start_s,
                                start_s=start_s, share=share)
                start_s = end_s
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
