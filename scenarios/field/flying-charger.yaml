description: How much more do four devices harvest if their charger flies from one to the next?
# Source: the power, height and gain are those of Xu, Zeng and Zhang (2018). The square and the tour are ours.
# The charger starts in the middle. The warm-up is its first round, and the second round is measured.
slots: 160
warmup: 80
network: {area: [20, 20]}
timing: {slot: 0.5 s, channel_updates: 10}
access_points: {positions: [[10, 10]], height: 5 m, max_wpt_power: 10 W}
devices: {positions: [[0, 0], [20, 0], [20, 20], [0, 20]], battery_capacity: 1 J}
channel: {type: fixed, downlink_gain: 1e-3, flight: {max_speed: 20 m/s, propulsion: rotary}}
arrivals: {scale: 0}
scheduler: {type: external, command: [python3, flying_charger.py], parameters: {visit_slots: 20}}
sweep:
  scheduler.parameters.speed: [0, 2, 4, 7, 10, 20]
figures:
  - {name: flying-charger, x: scheduler.parameters.speed, y: harvested_j, x_label: Speed (m/s)}
