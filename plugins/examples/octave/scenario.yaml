# A scheduler in MATLAB syntax, run by GNU Octave 7 or later with its package instrument-control.
name: octave
slots: 500
arrivals: {scale: 0.4}
scheduler:
  type: external
  transport: socket
  command: [octave-cli, --quiet, --norc, --no-history, scheduler.m]   # for MATLAB: [matlab, -batch, scheduler]
  parameters: {reserve_j: 20e-6}
