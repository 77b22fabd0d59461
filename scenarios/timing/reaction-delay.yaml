description: How much of the gain from reacting is left when every decision takes time?
# The slot is 20 ms, so a wake can take effect only if a decision takes less than 10 ms.
extends: once-a-slot.yaml
slots: 2400
warmup: 120
timing: {slot: 20 ms}
arrivals: {tasks_per_slot: 0.6}
sweep:
  case: null
  timing.decision_delay: [0 ms, 1 ms, 2 ms, 4 ms, 6 ms, 8 ms, 10 ms]
figures:
  - {name: reaction-delay, x: timing.decision_delay, y: spent_j}
  - {x: timing.decision_delay, y: drop_ratio, log_y: false}
