description: How do the queues and batteries settle, with and without place-holders?
extends: default.yaml
record: [devices]
sweep:
  scheduler:
    - {label: with PH, placeholders: true}
    - {label: without PH, placeholders: false}
figures:
  - name: queue-dynamics
    kind: series
    y: [backlog_bits, placeholder_bits, backlog_bits + placeholder_bits]
    title: Mean queue length with and without place-holders (PH).
  - name: battery-heat-map
    kind: heatmap
    y: battery_j
    title: Each device's battery level over time.
