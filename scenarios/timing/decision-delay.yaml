description: How much may a scheduler think before its decisions come too late to be worth it?
replications: 10
arrivals: {scale: 0.6}
sweep:
  timing.decision_delay: {from: 0 ms, to: 4 ms, step: 0.5 ms}
  scheduler.type: [proposed, myopic, priced]
baseline: 0 ms
