description: What is SWIPT worth as the share of the devices that have it grows?
# The groups keep their sizes, so every share has the same layouts, channels and arrivals.
replications: 10
arrivals: {scale: 0.8}
network: {swipt: false}
devices: [{count: 6}, {count: 6}, {count: 6}, {count: 6}, {count: 6}]
sweep:
  case:
    - {label: 0%}
    - {label: 20%, devices.0.swipt: true}
    - {label: 40%, devices.0.swipt: true, devices.1.swipt: true}
    - {label: 60%, devices.0.swipt: true, devices.1.swipt: true, devices.2.swipt: true}
    - {label: 80%, devices.0.swipt: true, devices.1.swipt: true, devices.2.swipt: true, devices.3.swipt: true}
    - {label: 100%, network.swipt: true}
  scheduler.type: [proposed, priced]
baseline: 0%
figures:
  - {name: swipt-share, y: energy_per_slot_j, x_label: Devices with SWIPT}
  - {name: swipt-share-stability, y: unstable_devices, x_label: Devices with SWIPT}
