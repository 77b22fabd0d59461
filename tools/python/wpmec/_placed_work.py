"""Windows that do placed work as quickly as the batteries allow."""
from __future__ import annotations

from typing import Any

import numpy as np

from ._model import Decision, Floats, Slot

# The shares of its highest power that an upload chooses from.
_POWER_STEPS = 0.5 ** (np.arange(80) / 2)

# So that rounding leaves no crumb of a task for the next slot.
_ROOM = 1 + 1e-9


def add_windows(
    decision: Decision, slot: Slot, cpu_cycles: Floats, upload_bits: Floats
) -> None:
    """Plans the rest of the slot, for work per device and per [device, ap]."""
    planner = _Planner(decision, slot)
    planner.add_radio(upload_bits, shares_battery=cpu_cycles > 0)
    planner.add_cpus(cpu_cycles)


class _Planner:
    def __init__(self, decision: Decision, slot: Slot) -> None:
        net: Any = slot.network
        self._decision, self._slot, self._net = decision, slot, net
        self._start_s = slot.now_s + net.decision_delay_s
        self._radio_end_s = net.decision_delay_s + net.radio_s
        # The simulator could not tell the ends of a shorter window apart.
        self._shortest_s = 1e-6 * net.slot_s
        kept_j = (
            net.idle_power_w * (net.slot_s - slot.now_s)
            + net.receive_power_w * (net.slot_s - self._radio_end_s))
        self._spare_j = np.maximum(slot.battery_j - kept_j, 0)
        if net.restart_level_j.any():
            self._spare_j *= slot.is_on
        self._knows_rates = not (
            net.shared_band or net.channel_updates > 1
            or net.estimation_error_db or np.isfinite(net.rate_margin_db))

    def add_radio(self, bits: Floats, shares_battery: Any) -> None:
        """The uploads take turns, the shortest first, and then comes WPT."""
        net, source = self._net, self._source()
        first_s = self._start_s + (net.switch_s if self._slot.causes else 0)
        ap_free_s = np.full(net.ap_count, first_s)
        device_free_s = np.full(net.device_count, first_s)
        wpt_start_s = first_s
        cpu_j = self._spare_j * shares_battery / 2
        self._spare_j -= cpu_j

        def needed_s(pair: Any) -> float:
            rate = self._upload(pair[0], pair[1], bits[pair], net.radio_s)[2]
            return float(bits[pair]) / rate if rate > 0 else np.inf

        for device, ap in sorted(zip(*bits.nonzero()), key=needed_s):
            delays_wpt = source is not None and (
                ap == source or not net.device_swipt[device])
            start_s = max(ap_free_s[ap], device_free_s[device])
            left_s = self._radio_end_s - delays_wpt * net.radio_s / 2 - start_s
            if left_s < self._shortest_s:
                continue
            watts, seconds, rate = self._upload(
                device, ap, bits[device, ap], left_s)
            if rate * seconds > 0:
                self._decision.upload(
                    device, ap, watts, seconds, start_s=start_s)
                joules = (watts + net.circuit_power_w[device]) * seconds
                self._spare_j[device] = max(self._spare_j[device] - joules, 0)
                device_free_s[device] = start_s + seconds
                ap_free_s[ap] = start_s + seconds + net.switch_s
                wpt_start_s = max(wpt_start_s, delays_wpt * ap_free_s[ap])

        self._spare_j += cpu_j
        wpt_s = self._radio_end_s - wpt_start_s
        if source is not None and wpt_s >= self._shortest_s:
            self._decision.transfer_power(
                source, net.max_wpt_power_w[source], wpt_s, wpt_start_s)

    def add_cpus(self, cycles: Floats) -> None:
        net, left_s = self._net, self._net.slot_s - self._start_s
        senders = {upload.device for upload in self._decision.uploads}
        for device in np.flatnonzero(cycles * (left_s > 0)):
            # A CPU that pauses for the radio may need all the time.
            pauses = (
                device in senders and not net.compute_while_sending[device])
            work = np.inf if pauses else cycles[device] * _ROOM
            budget = self._spare_j[device] / net.cpu_energy_coefficient[device]
            hertz = min(
                net.max_cpu_hz[device],
                max(np.cbrt(budget / left_s), np.sqrt(budget / work)))
            if hertz > 0:
                self._decision.compute(
                    device, hertz, min(left_s, work / hertz), self._start_s)

    def _source(self) -> int | None:
        """The access point that helps most, if any battery is low."""
        net, slot = self._net, self._slot
        busy_slot_j = (
            net.cpu_energy_j(net.max_cpu_hz) + net.idle_power_w * net.slot_s
            + (net.max_offload_power_w + net.circuit_power_w) * net.radio_s)
        enough_j = np.minimum(
            np.maximum(busy_slot_j, net.restart_level_j),
            net.battery_capacity_j)
        is_low = slot.battery_j * _ROOM < enough_j
        level_j = np.maximum(slot.battery_j, 0)[:, None]
        brought_j = slot.downlink * (net.max_wpt_power_w * net.radio_s)

        # A cube root turns energy into the speed that it affords.
        gains = np.cbrt(level_j + brought_j) - np.cbrt(level_j)
        scores = (is_low * (1 + slot.backlog_bits)) @ gains
        return int(scores.argmax()) if scores.max() > 0 else None

    def _upload(
        self, device: int, ap: int, bits: float, most_s: float
    ) -> tuple[float, float, float]:
        """The highest power that sends the most bits, its time and rate."""
        net = self._net
        watts = net.max_offload_power_w[device] * _POWER_STEPS
        snr = watts * self._slot.uplink[device, ap] / net.noise_power_w[ap]
        band_hz = net.bandwidth_hz / net.overhead[device]
        rates = band_hz * np.log1p(snr) / np.log(2)
        if not rates[0] > 0:
            return 0, 0, 0
        with np.errstate(divide="ignore", over="ignore"):
            seconds = np.maximum(bits * _ROOM / rates, self._shortest_s)
        if not self._knows_rates:
            # Windows that only just fit would never finish a task.
            seconds = np.maximum(2 * seconds, net.radio_s / 10)
        paid_s = self._spare_j[device] / (watts + net.circuit_power_w[device])
        seconds = np.minimum(np.minimum(seconds, most_s), paid_s)
        seconds[seconds < self._shortest_s] = 0
        best = np.minimum(rates * seconds, bits).argmax()
        return float(watts[best]), float(seconds[best]), float(rates[best])
