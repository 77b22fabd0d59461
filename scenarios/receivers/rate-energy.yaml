description: How much rate must a receiver give up for energy, if it switches in time or splits the power?
# The device receives 100 µW. The warm-up fills the access point with results, so the measured second only has downloads and WPT.
# A result is as long as its work, so the throughput is the rate of the download.
slots: 400
warmup: 300
network: {bandwidth: 1 MHz}
timing: {downloads: scheduled}
access_points: {count: 1, max_wpt_power: 1 W, download_power: 1 W, noise_power: 1 uW}
devices: {count: 1, overhead: 1, result_ratio: 1, conversion_noise: 1 uW, battery_capacity: 1 J, initial_energy: 50%}
channel: {type: fixed, uplink: 1e-4, downlink: 1e-4}
arrivals: saturated
harvester: {efficiency: 0.6}
scheduler: {type: external, command: [python3, rate_energy.py], parameters: {warmup: 300}}
sweep:
  scheduler:
    - {label: time switching, parameters: {splits: false}}
    - {label: power splitting, parameters: {splits: true}}
  scheduler.parameters.share: [0, 0.25, 0.5, 0.75, 0.9, 0.97, 1]
figures:
  - {name: rate-energy, kind: tradeoff, x: throughput_bps, y: harvested_j}
