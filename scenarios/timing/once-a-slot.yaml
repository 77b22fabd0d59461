description: What does it cost to decide only once a slot, as the slot grows longer?
# Each device gets 30 tasks a second at any instant, whatever the slot, and every run lasts 48 s.
# The gains are fixed and a harvest is usable at once, so that a short slot brings no fresher channel or energy.
replications: 5
timing: {harvest_usable: at_once}
devices: {deadline: 30 ms, stop_when_done: true}
channel: fixed
arrivals: {type: poisson, task_size: 1 kb, at: any_time}
scheduler: edf
sweep:
  case:
    - {timing.slot: 5 ms, slots: 9600, warmup: 480, arrivals.tasks_per_slot: 0.15}
    - {timing.slot: 10 ms, slots: 4800, warmup: 240, arrivals.tasks_per_slot: 0.3}
    - {timing.slot: 20 ms, slots: 2400, warmup: 120, arrivals.tasks_per_slot: 0.6}
    - {timing.slot: 30 ms, slots: 1600, warmup: 80, arrivals.tasks_per_slot: 0.9}
    - {timing.slot: 40 ms, slots: 1200, warmup: 60, arrivals.tasks_per_slot: 1.2}
    - {timing.slot: 80 ms, slots: 600, warmup: 30, arrivals.tasks_per_slot: 2.4}
  scheduler:
    - {label: once a slot, type: edf}
    - {label: reacting, type: edf, react: true}
figures:
  - {name: once-a-slot, x: timing.slot, y: spent_j, log_x: true}
  - {x: timing.slot, y: drop_ratio, log_x: true, log_y: false}
