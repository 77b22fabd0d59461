description: Should a device reflect the access point's carrier, or harvest it and then transmit?
# A reflection of the whole carrier has an SNR of 1 for each watt. The modulator reaches at most 250 kbit/s.
# Neither circuit draws power. Each scheme takes its own best times and its own best share to reflect.
slots: 20
network: {bandwidth: 1 MHz}
timing: {harvest_usable: at_once}
access_points: {count: 1, noise_power: 1e-10 W}
devices: {count: 1, overhead: 1, max_cpu_frequency: 0}
channel: {type: fixed, uplink: 1e-5, downlink: 1e-5}
arrivals: saturated
harvester: {efficiency: 0.6}
sweep:
  access_points.max_wpt_power: [0.05 W, 0.1 W, 0.2 W, 0.5 W, 1 W, 2 W, 5 W]
  scheduler:
    - harvest-then-transmit
    - {label: backscatter, type: external, command: [python3, backscatter.py], parameters: {max_rate_bps: 250e3, transmits: false}}
    - {label: both, type: external, command: [python3, backscatter.py], parameters: {max_rate_bps: 250e3, transmits: true}}
figures:
  - {name: backscatter, y: throughput_bps, log_x: true, log_y: true}
