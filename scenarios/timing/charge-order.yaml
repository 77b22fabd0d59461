description: Should an access point charge first and listen afterwards, the other way round, or both twice in a slot?
# Every plan in orders/ charges for 6 ms of each slot, and is repeated in every slot. An upload carries 1,000 bits per ms.
# Two rounds need twice the switching, which leaves each device 1.4 ms instead of 1.7 ms.
slots: 10000
replications: 5
network: {bandwidth: 1 MHz}
timing: {switch_time: 0.2 ms}
access_points: {count: 1, noise_power: 1 nW}
devices: {count: 2, overhead: 1, battery_capacity: 10 uJ, initial_energy: 100%, offloading: binary, stop_when_done: true}
channel: {type: fixed, uplink: 1e-6, downlink: 2e-4}
arrivals: {type: poisson, task_size: 100 b}
sweep:
  arrivals.tasks_per_slot: [1, 4, 7, 10, 12, 13]
  arrivals.at: [slot_end, any_time]
  scheduler:
    - {label: charge first, type: trace, file: orders/charge-first.csv, repeat: true}
    - {label: upload first, type: trace, file: orders/upload-first.csv, repeat: true}
    - {label: two rounds, type: trace, file: orders/two-rounds.csv, repeat: true}
figures:
  - {name: charge-order, x: arrivals.tasks_per_slot, y: task_delay_mean_s}
