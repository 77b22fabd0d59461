description: "TDMA, FDMA or NOMA: which carries the most when four devices share an access point, and how does that depend on their power limit?"
# Result: NOMA, at every limit: 30% more than the others at 100 mW. There TDMA and FDMA are equal, as each device spends the same energy on
# a quarter of the resource. At 0.03 mW, TDMA carries 35% less than FDMA. Times and bands are equal, not optimised, which favours NOMA.
slots: 2000
warmup: 200
replications: 10
network: {area: [4 m, 4 m]}
access_points: {count: 1}
devices: {count: 4, max_cpu_frequency: 0, battery_capacity: 0.1 mJ}
arrivals: saturated
scheduler: equal-share
sweep:
  devices.max_offload_power: [0.03 mW, 0.1 mW, 0.3 mW, 1 mW, 3 mW, 10 mW, 100 mW]
  network.access: [tdma, fdma, noma]
baseline: tdma
figures:
  - {x: devices.max_offload_power, y: throughput_bps, log_x: true}
  - {x: devices.max_offload_power, y: worst_device_throughput_bps, log_x: true}
