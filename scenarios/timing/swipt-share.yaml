description: What is SWIPT worth as the share of the devices that have it grows?
# The groups keep their sizes, so every share has the same layouts, channels and arrivals.
# Result: `priced` saves 2.8% of its energy when all devices have SWIPT, and about half of that with the first fifth of them.
# `proposed` gains stability instead: 8 of its 10 runs are unstable without SWIPT, 4 with 60%, and 1 with all. Up to 4 more are unclear.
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
