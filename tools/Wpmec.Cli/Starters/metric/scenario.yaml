# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Metric.cs]          # compiled when it changes
warmup: 5000                  # of 10,000 slots, because the batteries start empty
replications: 3
arrivals: {scale: 0.5}
metrics:
  - {type: starter-name, below: 5%}
sweep:
  scheduler: [proposed, priced]
