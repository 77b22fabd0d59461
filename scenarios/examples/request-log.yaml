description: Arrivals from a log of time-stamped requests, replayed in a loop.
slots: 1000
access_points: {count: 2}
devices: {count: 3}
arrivals: {type: log, file: requests.csv, time_column: timestamp, size_column: size_bytes, device_column: sensor, repeat: true}
scheduler: priced
