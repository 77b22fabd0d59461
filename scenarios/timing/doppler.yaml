description: What does a decision delay cost as the Doppler frequency rises? The scheduler sees the first of 100 draws in a slot, and picks the best device.
# The devices are alike, only upload, and have energy to spare, so that nothing but the channel's age and the lost time matters.
# Result: At 10 Hz a delay costs little more than its share of the slot: 10% for 1 ms, and 31% for 3 ms. It costs most where it takes the time
# in which the choice was still good: 17% for 1 ms at 100 and 200 Hz, and 42% for 3 ms at 50 Hz.
# The batteries only drain, so the warning about the initial charge is expected.
slots: 2000
replications: 5
timing: {channel_updates: 100}
access_points: {count: 1}
devices: {count: 10, max_cpu_frequency: 0, max_offload_power: 1 mW, battery_capacity: 1 J, initial_energy: 100%}
channel: {type: jakes, uplink_gain: 1e-6, path_loss_exponent: 0}
arrivals: saturated
scheduler: {type: max-weight, wpt_share: 0}
sweep:
  channel.doppler: [10 Hz, 20 Hz, 50 Hz, 100 Hz, 200 Hz, 350 Hz]
  timing.decision_delay: [0 ms, 1 ms, 3 ms]
figures:
  - {x: channel.doppler, y: throughput_bps, log_x: true}
