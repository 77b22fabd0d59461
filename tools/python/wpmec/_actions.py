"""Turns a learner's actions into feasible decisions, for many runs at once."""
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ._model import Decision, Floats, Network


class Decisions(NamedTuple):
    """A row per run. A window of 0 seconds is none."""

    wpt: Floats  # [run, (ap, power_w, duration_s)]
    cpu_hz: Floats  # [run, device]
    uploads: Floats  # [run, turn, (device, ap, power_w, duration_s)]

    def first(self) -> Decision:
        wpt: Any = tuple(self.wpt[0].tolist())
        uploads: Any = [
            tuple(one) for one in self.uploads[0].tolist() if one[3] > 0]
        return Decision(self.cpu_hz[0], wpt, uploads)

    def by_field(self) -> dict[str, Floats]:
        return {**self._asdict(), "wpt": self.wpt[:, None]}


def refuse_scheduled_speeds(net: Any) -> None:
    if "scheduler" in (*net.edge_sharing.tolist(), net.cloud_sharing):
        raise ValueError(
            "an Encoding sets no speeds, so a server with sharing: scheduler "
            "would never run a task; choose another rule, or give Decisions")


def full_size(network: Network) -> int:
    n, m = network.device_count, network.ap_count
    return 1 + m + 2 * n + n * m


def from_shares(net: Network, battery_j: Floats, actions: Floats) -> Decisions:
    """Any numbers will do: they are cut to -1 to 1, and NaN is -1."""
    n, m, runs = net.device_count, net.ap_count, np.arange(len(actions))
    shares = np.fmax(actions, -1)
    np.minimum(shares, 1, out=shares)
    shares += 1
    shares *= 0.5
    cpu = shares[:, 1 + m:1 + m + n]
    power = shares[:, 1 + m + n:1 + m + 2 * n]
    pairs = shares[:, 1 + m + 2 * n:].copy().reshape(-1, n, m)

    cpu_hz = cpu * net.affordable_hz(battery_j)
    charger = shares[:, 1:1 + m].argmax(axis=1)
    wpt_s = shares[:, 0] * net.radio_s
    waits = (np.arange(m) == charger[:, None]) | (not net.swipt)
    taken_s = np.where(wpt_s > 0, wpt_s + net.switch_s, 0)
    windows = net.radio_s - waits * taken_s[:, None]

    pairs.swapaxes(1, 2)[windows <= 0] = 0
    device, ap, is_paired = _pair_greedily(pairs)
    at = runs[:, None], device
    spare_j = np.maximum(battery_j - net.cpu_energy_j(cpu_hz), 0)[at]
    seconds = np.where(is_paired, windows[runs[:, None], ap], 1)
    spare_w = spare_j / seconds - net.circuit_power_w[device]
    most = np.minimum(net.max_offload_power_w[device], spare_w)
    is_paired &= spare_w >= 0
    return Decisions(
        np.stack([charger, net.max_wpt_power_w[charger], wpt_s], axis=1),
        cpu_hz,
        np.stack([device, ap, power[at] * most, seconds * is_paired], axis=2))


def _pair_greedily(scores: Floats) -> tuple[Any, Any, Any]:
    """The highest scores above one half, each device and AP at most once."""
    count, n, m = scores.shape
    runs, flat = np.arange(count), scores.reshape(count, -1)
    chosen = np.empty((count, min(n, m)), np.intp)
    best = np.empty(chosen.shape)
    for turn in range(min(n, m)):
        chosen[:, turn] = pair = flat.argmax(axis=1)
        best[:, turn] = flat[runs, pair]
        scores[runs, pair // m] = scores[runs, :, pair % m] = 0
    return chosen // m, chosen % m, best > 0.5
