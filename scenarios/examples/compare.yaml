description: At half the paper's load, what does each scheduler spend, and how long does work wait?
# Each of these schedulers can carry this load on all ten layouts, so their energy and latency can be compared.
arrivals: {scale: 0.5}
replications: 10
slots: 30_000
warmup: 15_000                # proposed needs thousands of slots to start up
sweep:
  scheduler:
    - proposed
    - {type: proposed, cap_to_backlog: true, label: capped}
    - fo
    - myopic
    - priced
figures:
  - {name: compare, kind: tradeoff, x: latency_s, y: energy_per_slot_j, log_y: false}
