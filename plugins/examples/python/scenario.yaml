# A scheduler in Python, beside the bundled one that it copies.
name: python-lco
slots: 2000
arrivals: {scale: 0.25}
scheduler: {type: external, command: [python3, lco.py], parameters: {V: 10000}}
sweep:
  scheduler: [{label: lco in Python}, lco]
