description: Groups of unlike devices, on a shadowed channel with correlated fading, with a non-linear harvester for one group.
replications: 5
access_points: {count: 4, placement: grid}
devices:
  - {count: 16, arrivals: {type: poisson, tasks_per_slot: 1, task_size: 500 b}}
  - count: 4
    battery_capacity: 10 mJ
    initial_energy: 50%
    arrivals: {type: on-off, bits: 2 kb, mean_on_slots: 5, mean_off_slots: 20}
    harvester: logistic
channel: {type: gauss-markov, doppler: 10 Hz, shadowing: 2 dB}
sweep:
  scheduler.type: [proposed, priced]
