description: How much ambient power does one device need to finish its tasks within 2 ms?
# Source: Mao, Zhang and Letaief, IEEE JSAC 2016, with the values of UIC18/LODCO.m in github.com/hliangzhao/Edge-Computing-Codes. The mean gain is ours.
# Result: lodco drops half of them with a power of up to 6 mW, and about 1% or less from 18 mW, with a mean delay of 0.4 ms or less.
# edf drops under 1% throughout, but takes the whole 2 ms: that costs 10 µJ a task, and lodco may not spend under 20 µJ.
slots: 10000
warmup: 2000                  # lodco drops every task until its battery has filled
replications: 5
network: {bandwidth: 1 MHz}
timing: {slot: 2 ms}
access_points: {positions: [[0, 0]], max_wpt_power: 0, noise_power: 1e-13 W, energy_per_cycle: 0}
devices:
  positions: [[10, 0]]
  cycles_per_bit: 737.5
  max_cpu_frequency: 1.5 GHz
  max_offload_power: 1 W
  overhead: 1
  battery_capacity: 4 mJ
  deadline: 2 ms
  offloading: binary
  stop_when_done: true
channel: {uplink_gain: 1.6e-11, path_loss_exponent: 0}
arrivals: {type: bernoulli, probability: 0.6, task_size: 1000 b}
ambient: {type: uniform}
sweep:
  ambient.max: [6 mW, 12 mW, 18 mW, 24 mW, 36 mW, 48 mW]
  scheduler.type: [lodco, edf]
figures:
  - {y: drop_ratio}
  - {y: task_delay_mean_s}
