"""Observations and actions as flat vectors, for reinforcement learning."""
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._model import Decision, Floats, Network, Slot

OBSERVATION_LIMIT = 20.0


def observe(slot: Slot) -> NDArray[np.float32]:
    parts = [
        np.log10(1 + slot.backlog_bits),
        np.log10(1 + slot.battery_j * 1e9),
        np.log10(1 + slot.edge_backlog_cycles),
        np.log10(np.maximum(slot.uplink, 1e-20)).ravel(),
        np.log10(np.maximum(slot.downlink, 1e-20)).ravel(),
    ]
    limit = OBSERVATION_LIMIT
    observation: NDArray[np.float32] = np.clip(
        np.concatenate(parts), -limit, limit).astype(np.float32)
    return observation


def action_size(network: Network) -> int:
    n, m = network.device_count, network.ap_count
    return 1 + m + 2 * n + n * m


def to_decision(slot: Slot, action: ArrayLike) -> Decision:
    """Turns any vector of the right size into a feasible decision."""
    net = slot.network
    n, m = net.device_count, net.ap_count
    values = np.asarray(action, dtype=np.float64)
    if values.shape != (action_size(net),):
        raise ValueError(
            f"the action has the shape {values.shape}; "
            f"it must be ({action_size(net)},)")
    shares = (np.clip(np.nan_to_num(values, nan=-1.0), -1, 1) + 1) / 2
    wpt, charger, cpu, power, pairs = np.split(
        shares, np.cumsum([1, m, n, n]))

    decision = Decision(cpu * net.affordable_hz(slot.battery_j))
    ap, wpt_s = int(charger.argmax()), float(wpt[0]) * net.radio_s
    decision.transfer_power(ap, net.max_wpt_power_w[ap], wpt_s)
    windows = np.full(m, net.radio_s)
    if wpt_s > 0:
        windows[ap if net.swipt else slice(None)] -= wpt_s + net.switch_s

    spare_j = np.maximum(slot.battery_j - net.cpu_energy_j(decision.cpu_hz), 0)
    for device, ap in _pair_greedily(pairs.reshape(n, m) * (windows > 0)):
        seconds = float(windows[ap])
        most = min(net.max_offload_power_w[device], spare_j[device] / seconds)
        decision.upload(device, ap, power[device] * most, seconds)
    return decision


def _pair_greedily(scores: Floats) -> list[tuple[int, int]]:
    """The highest scores above one half, each device and AP at most once."""
    pairs = []
    while scores.max() > 0.5:
        device, ap = divmod(int(scores.argmax()), scores.shape[1])
        pairs.append((device, ap))
        scores[device, :] = scores[:, ap] = 0
    return pairs
