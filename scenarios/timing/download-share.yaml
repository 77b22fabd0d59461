description: Which share of the slot should be kept for results? Too little and they queue; too much and WPT and uploads lose their time.
replications: 10
arrivals: {scale: 0.75}
devices: {result_ratio: 0.2}
sweep:
  timing.download_window: [1%, 2%, 3%, 5%, 10%, 20%, 30%]
  scheduler.type: [proposed, priced]
baseline: 10%
figures:
  - {y: delay_mean_s, log_x: true}
  - {y: energy_per_slot_j, log_x: true}
