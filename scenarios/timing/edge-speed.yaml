description: How slow may the edge servers be before they decide the delay?
# latency_s counts only the queues at the devices, so the figures show the delay from arrival to result.
replications: 10
arrivals: {scale: 0.75}
sweep:
  access_points.cpu_frequency: [100 MHz, 150 MHz, 200 MHz, 300 MHz, 500 MHz, 1 GHz, 3 GHz]
  scheduler.type: [proposed, priced]
baseline: 3 GHz
figures:
  - {y: delay_mean_s, log_x: true}
  - {y: delay_p99_s, log_x: true}
