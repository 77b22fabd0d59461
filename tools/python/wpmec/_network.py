"""What stays the same through a run. All values are in SI units."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import floats

Floats = NDArray[np.float64]


def nothing() -> NDArray[Any]:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Network:
    """Everything that stays the same through a run.

    Each field of the network in "Keys and models" is an attribute, such as
    ``radio_s`` or ``max_wpt_power_w``. A value per device or access point is
    an array. An unlimited value is infinite, and a missing one is NaN.
    """

    device_count: int
    ap_count: int
    bandwidth_hz: float
    swipt: bool
    harvest_at_once: bool
    slot_s: float
    radio_s: float  # each AP's time for WPT, uploads and the gaps between
    compute_s: float
    switch_s: float

    # A value per access point.
    ap_x_m: Floats
    ap_y_m: Floats
    max_wpt_power_w: Floats
    noise_power_w: Floats
    energy_per_cycle_j: Floats
    edge_cpu_hz: Floats  # infinite where unlimited
    download_power_w: Floats

    # A value per device.
    device_x_m: Floats
    device_y_m: Floats
    battery_capacity_j: Floats
    max_cpu_hz: Floats
    max_offload_power_w: Floats
    cpu_energy_coefficient: Floats
    cycles_per_bit: Floats
    overhead: Floats
    result_ratio: Floats
    harvest_efficiency: Floats  # NaN where the harvester is not linear
    deadline_s: Floats = field(default_factory=nothing)  # or infinite
    binary_offloading: NDArray[np.bool_] = field(default_factory=nothing)
    stop_when_done: NDArray[np.bool_] = field(default_factory=nothing)
    circuit_power_w: Floats = field(default_factory=nothing)
    idle_power_w: Floats = field(default_factory=nothing)

    access: str = "tdma"  # or fdma, noma
    shared_band: bool = False
    wpt_sources: int = 1
    channel_updates: int = 1
    estimation_error_db: float = 0.0
    decision_delay_s: float = 0.0
    scheduled_downloads: bool = False
    arrivals_at_any_time: NDArray[np.bool_] = field(default_factory=nothing)

    def cpu_energy_j(self, cpu_hz: ArrayLike) -> Floats:
        """What each device spends in a slot at these frequencies."""
        hertz = floats("cpu_hz", cpu_hz)
        energy: Floats = self.cpu_energy_coefficient * hertz**3
        return energy * self.compute_s

    def affordable_hz(self, energy_j: ArrayLike) -> Floats:
        """Each device's highest frequency for a slot, on that much energy."""
        scale = self.cpu_energy_coefficient * self.compute_s
        root = np.cbrt(np.maximum(energy_j, 0.0) / scale)
        hertz: Floats = np.minimum(self.max_cpu_hz, root)
        return hertz

    def bits_per_second(
        self, power_w: ArrayLike, gains: Floats, share: ArrayLike = 1.0,
        interference_w: ArrayLike = 0.0,
    ) -> Floats:
        """The upload rate of every pair, as an array of [device, ap].

        :param power_w: The transmit power.
        :param gains: The gains of all pairs, usually ``slot.uplink``.
        :param share: The share of the band that the upload has.
        :param interference_w: The power that others send into that share.

        All but the gains may be one number, one per device, or one per pair.
        """
        received = _per_pair("power_w", power_w) * gains
        band: Any = self.bandwidth_hz / self.overhead[:, None]
        noise: Any = self.noise_power_w
        if not (type(share) is float and share == 1):
            shares = _per_pair("share", share)
            band, noise = band * shares, noise * np.where(shares, shares, 1)
        if not (type(interference_w) is float and interference_w == 0):
            noise = noise + _per_pair("interference_w", interference_w)
        rate: Floats = band * np.log1p(received / noise)
        return rate / float(np.log(2))


def _per_pair(name: str, values: ArrayLike) -> Floats:
    array = floats(name, values)
    return array[:, None] if array.ndim == 1 else array
