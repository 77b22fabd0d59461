"""What a scheduler sees and decides. All values are in SI units."""
from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import Any, Mapping, NamedTuple, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import floats, number, refuse_masked

Floats = NDArray[np.float64]
T = TypeVar("T")


def _nothing() -> NDArray[Any]:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Network:
    """Everything that stays the same through a run.

    It has every field of the simulator's layout, also one not named here.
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
    deadline_s: Floats = field(default_factory=_nothing)  # or infinite
    binary_offloading: NDArray[np.bool_] = field(default_factory=_nothing)
    stop_when_done: NDArray[np.bool_] = field(default_factory=_nothing)
    circuit_power_w: Floats = field(default_factory=_nothing)
    idle_power_w: Floats = field(default_factory=_nothing)

    access: str = "tdma"  # or fdma, noma
    shared_band: bool = False
    wpt_sources: int = 1
    channel_updates: int = 1
    estimation_error_db: float = 0.0

    def cpu_energy_j(self, cpu_hz: ArrayLike) -> Floats:
        """What each device spends in a slot at these frequencies."""
        hertz = floats("cpu_hz", cpu_hz)
        energy: Floats = self.cpu_energy_coefficient * hertz**3
        return energy * self.compute_s

    def affordable_hz(self, energy_j: ArrayLike) -> Floats:
        """The highest frequency that each device can hold on that energy."""
        scale = self.cpu_energy_coefficient * self.compute_s
        root = np.cbrt(np.maximum(energy_j, 0.0) / scale)
        hertz: Floats = np.minimum(self.max_cpu_hz, root)
        return hertz

    def bits_per_second(
        self, power_w: ArrayLike, gains: Floats, share: ArrayLike = 1.0,
        interference_w: ArrayLike = 0.0,
    ) -> Floats:
        """The rate of every pair, as [device, ap].

        It is that on a share of the band, into which others send the power
        ``interference_w``. Each of these and ``power_w`` is one number, one
        per device, or one per pair.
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


class Task(NamedTuple):
    """A task that has bits at its device."""

    bits: float  # neither computed nor sent
    age_s: float
    begun_locally: bool
    ap: int | None  # to which some of it was last sent


@dataclass(eq=False)
class Slot:
    """The state at the start of a slot. Its arrays are read-only.

    It has every field of the simulator's layout, also one not named here.
    """

    index: int
    backlog_bits: Floats
    battery_j: Floats
    arrived_bits: Floats  # at the end of the slot before
    edge_backlog_cycles: Floats  # per access point
    uplink: Floats  # power gains, as [device, ap]
    downlink: Floats
    previous_energy_j: float  # of the access points, in the slot before
    network: Network
    parameters: Mapping[str, Any]  # the scenario's scheduler.parameters
    rng: np.random.Generator  # seeded by the run; draw from nothing else
    ambient_w: Floats = field(default_factory=_nothing)
    task_counts: Floats = field(default_factory=_nothing)
    tasks: Sequence[Sequence[Task]] = ()  # each device's oldest 256
    advice: Decision | None = None  # the expert's, if a Simulator has one
    dropped_bits: Floats = field(default_factory=_nothing)  # since last slot


class _AllOff(float):
    """The default frequency, which cannot know how many devices there are."""

    def __setitem__(self, device: object, hertz: object) -> None:
        raise TypeError(
            "to set single frequencies, start from "
            "Decision(cpu_hz=np.zeros(slot.network.device_count))")


@dataclass(eq=False)
class Decision:
    """What is to happen in a slot. By default, nothing.

    Any other decided field of the simulator's layout is set as an attribute.
    """

    cpu_hz: ArrayLike = _AllOff()  # one number, or one per device
    wpt: tuple[float, float, float] | None = None
    uploads: list[tuple[float, float, float, float]] = field(
        default_factory=list)
    published: dict[str, ArrayLike] = field(default_factory=dict)
    more_wpt: list[tuple[float, float, float]] = field(default_factory=list)
    shares: dict[int, float] = field(default_factory=dict)  # by device
    drops: list[int] = field(default_factory=list)

    def transfer_power(
        self, ap: int | np.integer[Any], power_w: float, duration_s: float
    ) -> None:
        """Lets an access point broadcast energy, first on its band."""
        window = (number("ap", ap), *_window(power_w, duration_s))
        if self.wpt is None:
            self.wpt = window
        else:
            self.more_wpt.append(window)

    def upload(
        self,
        device: int | np.integer[Any],
        ap: int | np.integer[Any],
        power_w: float,
        duration_s: float,
        share: float | None = None,
    ) -> None:
        """Lets a device upload, after or beside the others to that AP.

        Under FDMA, uploads without a share divide what the others leave.
        """
        pair = number("device", device), number("ap", ap)
        if share is not None:
            self.shares[int(pair[0])] = number("share", share)
        self.uploads.append((*pair, *_window(power_w, duration_s)))

    def drop(self, device: int | np.integer[Any]) -> None:
        """Drops a device's oldest waiting task. Each call drops one more."""
        refuse_masked("device", device, ValueError)
        self.drops.append(operator.index(device))


def _window(power_w: float, duration_s: float) -> tuple[float, float]:
    try:
        return number("power_w", power_w), number("duration_s", duration_s)
    except TypeError:
        raise TypeError(
            "power_w and duration_s must each be one number, not "
            f"{power_w!r} and {duration_s!r}") from None


def changed(original: T, **values: Any) -> T:
    """Unlike dataclasses.replace, it keeps the fields of the layout."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **values)
    return copy
