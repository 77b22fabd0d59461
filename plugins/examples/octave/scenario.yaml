# A scheduler in MATLAB syntax, run by GNU Octave 7 or later.
name: octave
slots: 500
arrivals: {scale: 0.4}
scheduler:
  type: external
  command: [octave-cli, --quiet, --norc, --no-history, scheduler.m]
  parameters: {reserve_j: 20e-6}
