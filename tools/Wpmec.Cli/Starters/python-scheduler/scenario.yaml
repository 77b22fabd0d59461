# yaml-language-server: $schema=scenario.schema.json
name: starter-name
slots: 2000
replications: 3
arrivals: {scale: 0.5}
scheduler:
  type: external
  command: [python3, scheduler.py]    # needs NumPy; the wpmec package comes with the simulator
  parameters: {reserve_j: 20e-6}      # plain numbers, without units

# To compare it with the paper's schedulers:
# sweep:
#   arrivals.scale: [0.25, 0.5, 0.75]
#   scheduler: [{label: starter-name}, proposed, lco, fo, myopic]
