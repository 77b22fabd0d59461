# The paper's set-up (He et al., Table II): one run of its scheduler. Every value here is also the default.
version: 1
seed: 1
slots: 10000
network: {area: [10 m, 10 m], bandwidth: 0.1 MHz, swipt: true}
timing: {slot: 10 ms}
access_points:
  count: 5
  placement: covering
  max_wpt_power: 3 W
  noise_power: -60 dBm
  energy_per_cycle: 1 nJ
devices:
  count: 30
  placement: uniform
  battery_capacity: 2 mJ
  initial_energy: 0
  max_cpu_frequency: 0.5 GHz
  max_offload_power: 0.1 W
  cpu_energy_coefficient: 1e-28
  cycles_per_bit: 1000
  overhead: 1.1
channel: {type: rayleigh, uplink_gain: 5e-4, downlink_gain: 1e-3, path_loss_exponent: 2}
arrivals: {type: uniform, min: 1 kb, max: 2 kb}
harvester: {type: linear, efficiency: 0.51}
scheduler: {type: proposed, V: 10000, queue_weight: 3e-7, battery_weight: 1e10}
