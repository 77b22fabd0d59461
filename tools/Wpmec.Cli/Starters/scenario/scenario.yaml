# yaml-language-server: $schema=scenario.schema.json
# Every key is optional. 'wpmec plugins' lists the models, and 'wpmec plugins NAME' their options.
name: starter-name
slots: 10_000
replications: 5               # each with its own layout and random draws

network: {area: [10 m, 10 m], bandwidth: 0.1 MHz, swipt: true}
timing: {slot: 10 ms}
access_points: {count: 5, max_wpt_power: 3 W}
devices: {count: 30, battery_capacity: 2 mJ}
channel: {type: rayleigh}
arrivals: {type: uniform, min: 1 kb, max: 2 kb}
scheduler: {type: proposed, V: 10_000}

sweep:                        # every combination is run, and drawn
  arrivals.scale: [0.25, 0.5, 0.75]
  scheduler.type: [proposed, myopic]
