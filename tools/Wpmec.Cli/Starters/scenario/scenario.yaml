# yaml-language-server: $schema=scenario.schema.json
# Every key is optional. 'wpmec plugins' lists the models, and 'wpmec plugins NAME' their options.
name: starter-name
description: How much energy can be saved by letting work wait a little, as the load grows?
slots: 10_000
warmup: 5_000                 # these first slots are not measured, because the batteries start empty
replications: 5               # each has its own layout and random draws

network: {area: [10 m, 10 m], bandwidth: 0.1 MHz, swipt: true}
timing: {slot: 10 ms}
access_points: {count: 5, max_wpt_power: 3 W}
devices: {count: 30, battery_capacity: 2 mJ}
channel: {type: rayleigh}
arrivals: {type: uniform, min: 1 kb, max: 2 kb}

sweep:                        # every combination is run and drawn
  arrivals.scale: [0.3, 0.4, 0.5]       # loads that both schedulers can carry
  scheduler.type: [myopic, priced]      # myopic works as fast as it can; priced aims at a latency of 25 ms
