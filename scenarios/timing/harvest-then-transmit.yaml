description: When a slot is really split between WPT and uploads, how does the throughput grow with the access point's power?
# The radio, CPU and harvester values are those of Bi and Zhang (2018). The queues never run empty.
# Result: Four times the power about doubles it, from 1.3 Mb/s at 1 W to 2.6 Mb/s at 4 W.
slots: 200
replications: 5
network: {area: [6 m, 6 m], bandwidth: 2 MHz}
timing: {slot: 1 s, harvest_usable: at_once}
access_points: {count: 1, noise_power: 1e-10 W}
devices: {count: 6, cpu_energy_coefficient: 1e-26, cycles_per_bit: 100, battery_capacity: 1 J}
channel: {uplink_gain: 5e-5, downlink_gain: 5e-5, path_loss_exponent: 2.8, min_distance: 2 m, reciprocal: true}
arrivals: saturated
harvester: {efficiency: 0.7}
scheduler: harvest-then-transmit
record: [events]
events: {first_slot: 10, slots: 3}
sweep:
  access_points.max_wpt_power: [1 W, 2 W, 3 W, 4 W]
figures:
  - {y: throughput_bps}
  - {y: worst_device_throughput_bps}
