description: Under wireless power, which tasks need an edge server, and which a cloud?
# The model and its values are ours. Tasks keep their size and grow in cycles. Each case adds one more place to the one before.
# Result: the devices alone drop about 1% or less up to 3,000 cycles per bit, and half at 10,000, where the edge brings that down to a tenth.
# At 30,000 only the cloud helps. It drops about 0.1%, for 84 mJ a slot instead of 30.
slots: 1000
warmup: 200
replications: 10
network: {area: [6, 6]}
access_points: {count: 2, cpu_frequency: 1 GHz, sharing: tasks}
devices: {count: 6, deadline: 100 ms, offloading: binary, stop_when_done: true}
cloud: {cpu_frequency: 4 GHz, cores: unlimited}
arrivals: {type: bernoulli, probability: 0.3, task_size: {uniform: [500 b, 1500 b]}}
scheduler: earliest-finish
sweep:
  devices.cycles_per_bit: [300, 1000, 3000, 10000, 30000]
  case:
    - {label: device, devices.max_offload_power: 0, cloud: null}
    - {label: device and edge, cloud: null}
    - {label: "device, edge and cloud", access_points.backhaul: {rate: 1 Mb/s, latency: 15 ms, energy_per_bit: 100 nJ}}
figures:
  - {name: device-edge-cloud, x: devices.cycles_per_bit, y: drop_ratio, log_x: true}
  - {x: devices.cycles_per_bit, y: task_delay_mean_s, log_x: true}
  - {x: devices.cycles_per_bit, y: energy_per_slot_j, log_x: true}
