description: How does the computation rate grow with the number of devices, when each either computes or uploads with what it harvests?
# Source: the model of DROO (Huang, Bi and Zhang; github.com/revenol/DROO), with its radio, CPU and harvester. The placement is ours.
# Result: It triples from 5 to 30 devices, from 1.9 to 5.6 Mb/s unweighted, while the worst device's falls from 125 to 42 kb/s.
slots: 100
replications: 5
network: {area: [6 m, 6 m], bandwidth: 2 MHz}
timing: {slot: 1 s, harvest_usable: at_once}
access_points: {count: 1, noise_power: 1e-10 W}
devices: {cpu_energy_coefficient: 1e-26, cycles_per_bit: 100, battery_capacity: 1 J}
channel: {uplink_gain: 5e-5, downlink_gain: 5e-5, path_loss_exponent: 2.8, min_distance: 2 m, reciprocal: true}
arrivals: saturated
harvester: {efficiency: 0.7}
scheduler: {type: harvest-then-transmit, weights: [1, 1.5], exhaustive_up_to: 0}
sweep:
  devices.count: [5, 10, 20, 30]
figures:
  - {y: throughput_bps}
  - {y: worst_device_throughput_bps}
