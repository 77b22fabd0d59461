description: When devices share edge servers, how many tasks does a good choice of place save?
# Source: Tang and Wong's environment, github.com/mingt2019/Deep-Q-learning-for-mobile-edge-computing. It rounds work to slots, and this does not.
# Each device has a fiftieth of the band at an SNR of 1, so it sends at 14 Mb/s to any server. Energy plays no part.
# Result: at the source's probability of 0.3, local only drops half of the tasks, random 2% and earliest-finish none. At 0.5, they drop 87%, 28% and 0.4%.
slots: 150
warmup: 30
replications: 3
network: {bandwidth: 700 MHz, access: fdma}
timing: {slot: 100 ms}
access_points: {count: 5, max_wpt_power: 0, noise_power: 5 nW, cpu_frequency: 41.8 GHz, sharing: devices}
devices:
  count: 50
  cycles_per_bit: 297
  max_cpu_frequency: 2.5 GHz
  max_offload_power: 0.1 W
  overhead: 1
  battery_capacity: 1000 J
  initial_energy: 100%
  deadline: 1 s
  offloading: binary
  stop_when_done: true
channel: {type: fixed, uplink: 1e-9, downlink: 1e-9}
arrivals: {type: bernoulli, task_size: {uniform: [2 Mb, 5 Mb]}}
sweep:
  arrivals.probability: [0.1, 0.3, 0.5, 0.7]
  scheduler:
    - {label: local only, type: external, command: [python3, tang_wong.py], parameters: {offload_share: 0}}
    - {label: random, type: external, command: [python3, tang_wong.py], parameters: {offload_share: 0.8333}}
    - earliest-finish
figures:
  - {name: tang-wong, y: drop_ratio}
  - {y: task_delay_mean_s}
