"""A slot as numbers for a learner. Its arrays may have a leading run axis."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._model import Slot

LOG_LIMIT = 20.0


def flat(slot: Slot) -> NDArray[np.float32]:
    parts = np.concatenate([
        1 + slot.backlog_bits,
        1 + slot.battery_j * 1e9,
        1 + slot.edge_backlog_cycles,
        _in_rows(slot.uplink),
        _in_rows(slot.downlink),
    ], axis=-1)
    np.maximum(parts, 1e-20, out=parts)  # Quicker than np.clip.
    np.log10(np.minimum(parts, 1e20, out=parts), out=parts)
    observation: NDArray[np.float32] = parts.astype(np.float32)
    return observation


def _in_rows(gains: Any) -> Any:
    """A batch's gains lie by access point, and copy quickest that way."""
    if gains.ndim == 2:
        return gains.reshape(-1)
    rows = np.empty(gains.shape)
    for ap in range(gains.shape[-1]):
        rows[..., ap] = gains[..., ap]
    return rows.reshape(*gains.shape[:-2], -1)


def per_device(slot: Slot) -> NDArray[np.float32]:
    """Amounts from 0 to 1, each against what the device can do in a slot."""
    net = slot.network
    local_bits = net.max_cpu_hz * net.compute_s / net.cycles_per_bit
    full_speed_j = net.cpu_energy_j(net.max_cpu_hz)
    rates = net.bits_per_second(net.max_offload_power_w, slot.uplink)
    received_j = slot.downlink * (net.max_wpt_power_w * net.radio_s)
    ambient_j = slot.ambient_w * net.slot_s
    server_hz = net.edge_cpu_hz * vars(net)["edge_cores"]
    edge = against(slot.edge_backlog_cycles / server_hz, net.slot_s)

    # A cube root turns energy into the speed that it affords.
    own = np.stack([
        against(slot.backlog_bits, local_bits),
        against(np.cbrt(slot.battery_j), np.cbrt(full_speed_j)),
        slot.battery_j / np.maximum(net.battery_capacity_j, 1e-300),
        against(np.cbrt(ambient_j), np.cbrt(full_speed_j)),
    ], axis=-1)
    observation: NDArray[np.float32] = np.concatenate([
        own,
        against(rates * net.radio_s, local_bits[:, None]),
        against(np.cbrt(received_j), np.cbrt(full_speed_j)[:, None]),
        np.broadcast_to(edge[..., None, :], rates.shape),
    ], axis=-1, dtype=np.float32)
    return observation


def with_time(seen: NDArray[np.float32], slot: Slot) -> NDArray[np.float32]:
    """Adds to each vector the share of the slot that is past."""
    timed = np.empty((*seen.shape[:-1], seen.shape[-1] + 1), np.float32)
    timed[..., :-1] = seen
    timed.T[-1] = slot.now_s / slot.network.slot_s
    return timed


def against(amount: Any, yardstick: Any) -> Any:
    """0 for nothing, one half at the yardstick, and 1 in the limit."""
    yardstick = np.maximum(yardstick, 1e-300)
    return 1 - yardstick / (amount + yardstick)
