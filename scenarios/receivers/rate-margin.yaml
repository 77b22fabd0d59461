description: Which rate margin gets the most bits through, when the gain that set the rate is out of date?
# Every slot has one packet of 1 ms, which starts after the decision delay and meets one draw of the channel. The mean SNR is 20 dB.
# The packet has the same length at every delay, so a delay costs only the age of the gain.
slots: 2000
replications: 5
network: {bandwidth: 1 MHz}
timing: {channel_updates: 10}
access_points: {count: 1, noise_power: 1e-11 W}
devices: {count: 1, overhead: 1, initial_energy: 100%}
channel: {type: jakes, uplink_gain: 1e-6, path_loss_exponent: 0}
arrivals: saturated
ambient: {type: constant, power: 1 mW}
scheduler: {type: trace, file: one-packet.csv, repeat: true}
sweep:
  network.rate_margin: [0 dB, 0.5 dB, 1 dB, 2 dB, 3 dB, 4 dB, 5 dB, 7 dB, 10 dB]
  timing.decision_delay: [1 ms, 3 ms, 8 ms]
  channel.doppler: [5 Hz, 30 Hz]
figures:
  - {name: rate-margin, x: network.rate_margin, y: throughput_bps}
  - {name: outage, x: network.rate_margin, y: outage_ratio, log_y: true}
