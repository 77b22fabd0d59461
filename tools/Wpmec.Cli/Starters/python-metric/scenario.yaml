# yaml-language-server: $schema=scenario.schema.json
name: starter-name
warmup: 5000                          # of 10,000 slots, because the batteries start empty
replications: 3
arrivals: {scale: 0.5}
metrics:
  - type: external
    command: [python3, metric.py]     # needs NumPy; the wpmec package comes with the simulator
    parameters: {below: 0.05}         # plain numbers, without units
sweep:
  scheduler: [proposed, priced]
