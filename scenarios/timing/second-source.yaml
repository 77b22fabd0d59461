description: What does a second power source buy with a non-linear harvester, against one source of twice the power?
# Result: Each step along x doubles the power. Two sources carry 8 to 10% more than one of twice the power. With a linear harvester they carry
# 7 to 9% more, so the gain comes mostly from being nearer to more devices, and hardly from the non-linearity.
slots: 1000
warmup: 200
replications: 5
arrivals: saturated
scheduler: equal-share
sweep:
  access_points.max_wpt_power: [1.5 W, 3 W, 6 W, 12 W]
  network.wpt_sources: [1, 2]
  harvester.type: [logistic, linear]
figures:
  - {x: access_points.max_wpt_power, y: throughput_bps, log_x: true}
