# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Scheduler.cs]       # compiled when it changes
slots: 2000
replications: 3
# for: proposed
arrivals: {scale: 0.75}
# for: lco fo myopic
arrivals: {scale: 0.3}
# for: all
scheduler: {type: starter-name, V: 10_000}

sweep:                        # the same rules until you change Scheduler.cs
  scheduler.type: [starter-source, starter-name]
