description: How do the schedulers compare on the paper's set-up, over ten random layouts and past their start-up?
replications: 10
slots: 60_000
warmup: 30_000
sweep:
  scheduler.type: [proposed, lco, fo, myopic, priced]
figures:
  - {name: compare, kind: tradeoff, x: latency_s, y: energy_per_slot_j, log_y: false}
