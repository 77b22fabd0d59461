description: How do the schedulers fare as the load grows?
extends: default.yaml
replications: 10
sweep:
  arrivals.scale: {from: 0.1, to: 1.0, step: 0.1}
  scheduler.type: [proposed, lco, fo, myopic]
figures:
  - {name: latency-vs-load, x: arrivals.scale, y: latency_s, log_y: true}
  - {name: energy-vs-load, x: arrivals.scale, y: energy_per_slot_j, log_y: false}
