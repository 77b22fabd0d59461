description: How close does each scheduler come to the least possible energy, and at what latency?
replications: 10
arrivals: {scale: 0.75}
bound: true
sweep:
  scheduler.type: [proposed, lco, fo, myopic, priced, round-robin, max-weight]
  scheduler.V: [2500, 5000, 10000, 15000]                 # for the schedulers that have it
  scheduler.target_delay: [15 ms, 20 ms, 30 ms, 60 ms]    # likewise
figures:
  - {name: energy-latency, kind: tradeoff, x: latency_s, y: energy_per_slot_j, log_y: false}
