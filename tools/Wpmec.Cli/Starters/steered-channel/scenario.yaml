# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Channel.cs, Scheduler.cs]    # compiled when they change
slots: 3000
warmup: 1000                           # because the batteries start empty
replications: 3
arrivals: {scale: 0.4}
channel: {type: starter-name, stops: 4, drive_power: 1 mW}
scheduler: starter-name
sweep:
  channel.stops: [1, 2, 4, 8]
