"""Solves a slot in which it is given who uploads where.

It minimises the paper's drift plus penalty,
    V * AP energy - sum(x * bits) + sum(y * (spent - harvested)),
with a price x for each device's bits and y for its joules.
"""
from __future__ import annotations

from typing import Any

import numpy as np

from ._actions import Decisions
from ._model import Floats, Slot

# Each round narrows the best power down to an eighth.
_GRID = np.linspace(0, 1, 17)
_ROUNDS = 6


def solve(
    slot: Slot, actions: Floats, v: float, x: Floats, y: Floats
) -> Decisions:
    """The actions are [run, ap]: 0 for no upload, or 1 + the device."""
    net = slot.network
    n, m = net.device_count, net.ap_count
    if np.isnan(net.harvest_efficiency).any():
        raise ValueError("the action 'assignment' needs linear harvesters")
    if not np.isin(actions, np.arange(n + 1)).all():
        raise ValueError(
            f"an assignment holds whole numbers from 0 to {n}: for each "
            "access point, 0 for no upload or 1 + the device")
    device = np.maximum(actions.astype(np.intp) - 1, 0)
    runs, aps = np.arange(len(actions))[:, None], np.arange(m)

    def of(values: Any) -> Any:
        """The chosen devices' values, with an axis for the powers to try."""
        return np.broadcast_to(values, x.shape)[runs, device][..., None]

    # Alone, a CPU runs until a further bit costs what it is worth.
    per_bit = 3 * net.cpu_energy_coefficient * net.cycles_per_bit * y
    stationary = np.sqrt(np.divide(
        x, per_bit, out=np.full(x.shape, np.inf), where=per_bit > 0))
    hz_per_bit = net.cycles_per_bit / net.compute_s
    cpu_hz = np.minimum(
        np.minimum(stationary, slot.backlog_bits * hz_per_bit),
        net.affordable_hz(slot.battery_j))

    backlog, battery = of(slot.backlog_bits), of(slot.battery_j)
    bit_price, joule_price, alone_hz = of(x), of(y), of(cpu_hz)
    hz_per_bit = of(hz_per_bit)
    cubed_j = of(net.cpu_energy_coefficient * net.compute_s)
    edge_price = v * net.energy_per_cycle_j[:, None] * of(net.cycles_per_bit)
    gain = (slot.uplink[runs, device, aps] / net.noise_power_w)[..., None]
    bits_per_nat = of(
        net.bandwidth_hz / net.overhead * net.radio_s / np.log(2))
    circuit_w = of(net.circuit_power_w)

    def outcome(watts: Any, circuit_w: Any) -> tuple[Any, Any]:
        """The cost at these powers, and the best frequency beside each."""
        sent = np.minimum(bits_per_nat * np.log1p(watts * gain), backlog)
        radio_j = (watts + circuit_w) * net.radio_s
        hertz = np.minimum(
            np.minimum(alone_hz, (backlog - sent) * hz_per_bit),
            np.cbrt(np.maximum(battery - radio_j, 0) / cubed_j))
        spent_j = radio_j + cubed_j * hertz**3
        bits = sent + hertz / hz_per_bit
        cost = edge_price * sent + joule_price * spent_j - bit_price * bits
        return cost, hertz

    # The cost is convex in the bits sent, so it has one valley in the power.
    clearing = np.expm1(np.minimum(backlog / bits_per_nat, 100))
    spare_w = np.maximum(battery / net.radio_s - circuit_w, 0)
    low, high = np.zeros(gain.shape), np.minimum(
        np.minimum(of(net.max_offload_power_w), spare_w),
        clearing / np.maximum(gain, 1e-200))
    for _ in range(_ROUNDS):
        step = (high - low) * _GRID[1]
        tried = low + (high - low) * _GRID
        best = outcome(tried, circuit_w)[0].argmin(axis=2)[..., None]
        watts = np.take_along_axis(tried, best, axis=2)
        low = np.maximum(low, watts - step)
        high = np.minimum(high, watts + step)
    cost, hertz = (part[..., 0] for part in outcome(watts, circuit_w))

    # A device that several access points name goes where it gains most.
    is_named = (actions > 0) & (watts[..., 0] > 0)
    saving = np.where(is_named, outcome(0, 0)[0][..., 0] - cost, 0)
    rank = np.argsort(np.argsort(-saving, kind="stable"))
    is_rival = device[:, :, None] == device[:, None, :]
    is_beaten = (is_rival & (rank[:, None, :] < rank[:, :, None])).any(axis=2)
    sends = (saving > 0) & ~is_beaten
    cpu_hz[np.nonzero(sends)[0], device[sends]] = hertz[sends]
    uploads = np.stack([
        device, np.broadcast_to(aps, device.shape), watts[..., 0],
        sends * net.radio_s], axis=2)
    return Decisions(_wpt(slot, sends, v, y), cpu_hz, uploads)


def _wpt(slot: Slot, is_busy: Any, v: float, y: Floats) -> Floats:
    """The free access point whose power is worth most above its cost."""
    net = slot.network
    worth = ((y * net.harvest_efficiency)[..., None] * slot.downlink).sum(1)
    if not net.swipt:
        is_busy = is_busy.any(axis=1, keepdims=True)
    saving = np.where(is_busy, 0, (worth - v) * net.max_wpt_power_w)
    ap = saving.argmax(axis=1)
    seconds = (saving.max(axis=1) > 0) * net.radio_s
    return np.stack([ap, net.max_wpt_power_w[ap], seconds], axis=1)
