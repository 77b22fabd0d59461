description: How does V trade energy against latency?
extends: default.yaml
replications: 10
arrivals: {scale: 0.75}
sweep:
  scheduler.V: {from: 5000, to: 15000, step: 1000}
  scheduler.type: [proposed, lco, fo, myopic]
figures:
  - {name: latency-vs-v, x: scheduler.V, y: latency_s, log_y: true}
  - {name: energy-vs-v, x: scheduler.V, y: energy_per_slot_j, log_y: false}
