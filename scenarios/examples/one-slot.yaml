description: The slot that docs/examples/one-slot.md works by hand. Slot 0 only brings the bits; slot 1 has the decision.
slots: 3
network: {bandwidth: 1 MHz}
timing: {slot: 10 ms, decision_delay: 1 ms, switch_time: 0.5 ms, download_window: 2 ms, harvest_usable: at_once}
access_points: {count: 1, max_wpt_power: 2 W, noise_power: 1 nW, cpu_frequency: 1 GHz, download_power: 3 uW}
devices: {count: 2, overhead: 1, cpu_energy_coefficient: 1e-27, result_ratio: 0.5}
channel: {type: fixed, uplink: 1e-6, downlink: 1e-3}
arrivals: {type: periodic, bits: 5 kb, period_slots: 100}
harvester: {efficiency: 100%}
scheduler: {type: trace, file: one-slot.csv, length: 3}
record: [events]
events: {first_slot: 1, slots: 1}
