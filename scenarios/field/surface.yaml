description: How much power does a surface bring to a device that is hidden from its access point?
# Source: the square law of Wu and Zhang. The distances are ours. There is no direct path, and both hops are 2 m long and have Rayleigh fading.
slots: 500
access_points: {positions: [[0, 0]]}
devices: {positions: [[2, 2]], battery_capacity: 1 J}
channel: {type: rayleigh, uplink_gain: 0, downlink_gain: 0, surface: {position: [2, 0]}}
arrivals: {scale: 0}
scheduler: {type: external, command: [python3, surface.py]}
sweep:
  channel.surface.elements: [16, 64, 256]
  scheduler:
    - {label: 8 bits, parameters: {bits: 8}}
    - {label: 1 bit, parameters: {bits: 1}}
    - {label: not steered, parameters: {bits: 0}}
figures:
  - {name: surface, x: channel.surface.elements, y: harvested_j, log_x: true, log_y: true}
