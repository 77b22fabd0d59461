# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Channel.cs]         # compiled when it changes
warmup: 5000                  # of 10,000 slots, because the batteries start empty
replications: 3
scheduler: priced
arrivals: {scale: 0.5}
channel: {type: starter-name, blocking: 10%}
