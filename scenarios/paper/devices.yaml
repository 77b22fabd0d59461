description: How do the schedulers fare with more devices?
extends: default.yaml
replications: 30
arrivals: {scale: 0.75}
sweep:
  devices.count: {from: 10, to: 50, step: 4}
  scheduler.type: [proposed, lco, fo, myopic]
figures:
  - {name: latency-vs-devices, x: devices.count, y: latency_s, log_y: true}
  - {name: energy-vs-devices, x: devices.count, y: energy_per_slot_j, log_y: false}
