description: When the slot is split for the highest sum throughput, what is left for a device that is twice as far away?
# Source: Ju and Zhang (2014). The distances and gains are ours: at an exponent of 2, γ is 22 dB and 10 dB.
# Result: Little, since it both harvests less and needs more: 5.9% of the throughput at an exponent of 2, and 0.4% at 4.
slots: 10
network: {bandwidth: 1 MHz}
timing: {slot: 1 s, harvest_usable: at_once}
access_points: {positions: [[0, 0]], max_wpt_power: 1 W, noise_power: 5e-12 W}
devices: {positions: [[5, 0], [10, 0]], max_cpu_frequency: 0, overhead: 1, battery_capacity: 1 J}
channel: {type: fixed, uplink_gain: 1e-3, downlink_gain: 1e-3}
harvester: {efficiency: 0.5}
arrivals: saturated
scheduler: harvest-then-transmit
sweep:
  channel.path_loss_exponent: [2, 2.5, 3, 3.5, 4]
figures:
  - {y: throughput_bps, log_y: true}
  - {y: worst_device_throughput_bps, log_y: true}
