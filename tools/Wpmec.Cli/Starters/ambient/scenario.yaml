# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Ambient.cs]         # compiled when it changes
warmup: 5000                  # of 10,000 slots, because the batteries start empty
replications: 3
scheduler: priced
arrivals: {scale: 0.5}
ambient: {type: starter-name, peak: 50 uW, day: 10 s}
