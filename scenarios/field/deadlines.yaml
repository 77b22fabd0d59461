description: On the paper's network, how many tasks miss a deadline, and does it help a scheduler to know it?
# Source: the network of He et al. (../paper/default.yaml) at three quarters of its load. The deadlines are ours; a task is one slot's arrival.
# Result: edf and max-weight drop under 3%, for about 31 mJ a slot. edf drops fewer up to 20 ms and more from 40 ms, but three runs do not
# tell them apart. proposed waits for backlogs that the drops take away, and loses over 90% up to 40 ms. At 80 ms it has not settled here:
# it drops 71%, but 0.4% with slots: 50000 and warmup: 40000.
slots: 14000
warmup: 10000
replications: 3
devices: {stop_when_done: true}
arrivals: {scale: 0.75}
sweep:
  devices.deadline: [10 ms, 20 ms, 40 ms, 80 ms]
  scheduler.type: [edf, max-weight, proposed]
figures:
  - {y: drop_ratio, log_x: true, log_y: true}
  - {y: task_delay_mean_s, log_x: true}
  - {y: energy_per_slot_j, log_x: true}
