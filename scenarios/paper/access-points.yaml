description: What do more access points bring?
extends: default.yaml
replications: 30
arrivals: {scale: 0.75}
sweep:
  access_points.count: {from: 1, to: 10, step: 1}
  scheduler.type: [proposed, lco, fo, myopic]
figures:
  - {name: latency-vs-access-points, x: access_points.count, y: latency_s, log_y: true}
  - {name: energy-vs-access-points, x: access_points.count, y: energy_per_slot_j, log_y: false}
