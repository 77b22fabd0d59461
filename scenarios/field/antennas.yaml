description: How much energy does each added antenna save on the paper's network?
slots: 10000
warmup: 5000
replications: 3
arrivals: {scale: 0.5}
sweep:
  access_points.antennas: [1, 2, 4, 8]
  scheduler: [priced, proposed]
figures:
  - {name: antennas, x: access_points.antennas, y: energy_per_slot_j}
