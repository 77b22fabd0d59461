description: How much can four antennas receive, as more devices send at once?
# Source: the uplink of Chen and Wang (mec_drl), with its slot, band, noise and antennas. The gain and the full queues are ours.
# Each device sends 2 W, which is 3 dB above the noise at one antenna. Nothing is harvested, and the batteries never empty.
slots: 500
replications: 5
network: {bandwidth: 1 MHz}
timing: {slot: 1 ms}
access_points: {count: 1, antennas: 4, noise_power: 1e-9 W}
devices: {max_offload_power: 2 W, max_cpu_frequency: 0, overhead: 1, battery_capacity: 1000 J, initial_energy: 100%}
channel: {type: rayleigh, uplink_gain: 1e-9, path_loss_exponent: 0}
arrivals: saturated
scheduler: {type: equal-share, wpt_share: 0}
sweep:
  devices.count: [1, 2, 3, 4]
  network:
    - {label: zf, access: sdma, combining: zf}
    - {label: mmse, access: sdma, combining: mmse}
    - {label: mr, access: sdma, combining: mr}
    - {label: in turns, access: tdma}
figures:
  - {name: chen-wang, x: devices.count, y: throughput_bps}
