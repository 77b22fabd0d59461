# yaml-language-server: $schema=scenario.schema.json
name: starter-name
slots: 1000
replications: 3
devices: {count: 5, stop_when_done: true, initial_energy: 100%}
arrivals: {type: poisson, tasks_per_slot: 0.2, task_size: 100, at: any_time}
scheduler:
  type: external
  command: [python3, reacting.py]    # needs NumPy; the wpmec package comes with the simulator

# What does deciding only once a slot cost? Compare the delays.
sweep:
  scheduler.parameters.reacts: [false, true]
