# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Arrivals.cs]        # compiled when it changes
warmup: 5000                  # of 10,000 slots, because the batteries start empty
replications: 3
scheduler: priced
arrivals: {type: starter-name, mean: 1 kb, period: 5 s}
