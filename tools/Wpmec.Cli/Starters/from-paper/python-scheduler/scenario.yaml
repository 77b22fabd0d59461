# yaml-language-server: $schema=scenario.schema.json
name: starter-name
slots: 2000
replications: 3
# for: proposed
arrivals: {scale: 0.75}
# for: lco fo myopic
arrivals: {scale: 0.3}
# for: all

sweep:                        # the same rules until you change algorithm.py
  scheduler:
    - {type: starter-source, V: 10_000}
    - type: external
      label: starter-name
      command: [python3, algorithm.py]    # needs NumPy; the wpmec package comes with the simulator
      parameters: {V: 10000}              # plain numbers, without units
