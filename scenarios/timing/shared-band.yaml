description: What does one band for all access points do to the paper's schedulers, which plan as if each had its own?
# Result: fo and myopic become unstable in every run. The energy and latency of proposed hardly move; it offloads only 8% of the bits here.
# lco never uploads, so it is left out.
warmup: 5000
replications: 5
arrivals: {scale: 0.6}
sweep:
  scheduler.type: [proposed, fo, myopic]
  network:
    - {label: own bands, shared_band: false}
    - {label: one band, shared_band: true}
baseline: own bands
figures:
  - {y: energy_per_slot_j}
  - {y: latency_s, log_y: true}
