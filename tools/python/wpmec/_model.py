"""What a scheduler sees and decides. All values are in SI units."""
from __future__ import annotations

import functools
import operator
from dataclasses import dataclass, field
from typing import Any, Mapping, NamedTuple, Sequence, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import floats, number, refuse_masked
from ._windows import ComputeWindow, DownloadWindow, UploadWindow, WptWindow

Floats = NDArray[np.float64]
Index = Union[int, "np.integer[Any]"]
T = TypeVar("T")


def _nothing() -> NDArray[Any]:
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
    decision_delay_s: float = 0.0
    scheduled_downloads: bool = False
    arrivals_at_any_time: NDArray[np.bool_] = field(default_factory=_nothing)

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


class Task(NamedTuple):
    """A task that has bits at its device."""

    #: The bits that are neither computed nor sent.
    bits: float
    #: The time since it arrived.
    age_s: float
    #: Whether the device's CPU has computed some of it.
    begun_locally: bool
    #: The access point to which some of it was last sent, or None.
    ap: int | None


@dataclass(eq=False)
class Slot:
    """The state when a scheduler is called. Its arrays are read-only.

    Each field of a slot in "Keys and models" is an attribute.
    """

    #: The slot's number, from 0.
    index: int
    #: The work that waits at each device.
    backlog_bits: Floats
    #: The level of each battery.
    battery_j: Floats
    #: What has reached each device since the previous call.
    arrived_bits: Floats
    #: The cycles that each access point's server still has to run.
    edge_backlog_cycles: Floats
    #: The power gains towards the access points, as [device, ap].
    uplink: Floats
    #: The power gains towards the devices, also as [device, ap].
    downlink: Floats
    #: What the access points have spent since the previous call.
    previous_energy_j: float
    #: Everything that stays the same through the run.
    network: Network
    #: The scenario's ``scheduler.parameters``.
    parameters: Mapping[str, Any]
    #: A NumPy generator that the run seeds. Draw from nothing else.
    rng: np.random.Generator
    #: The ambient power that reaches each battery in this slot.
    ambient_w: Floats = field(default_factory=_nothing)
    #: The number of tasks that wait at each device.
    task_counts: Floats = field(default_factory=_nothing)
    #: For each device, a list of its oldest 256 tasks.
    tasks: Sequence[Sequence[Task]] = ()
    #: The expert's decision, if a ``Simulator`` has an expert.
    advice: Decision | None = None
    #: Each device's bits that have been dropped since the previous call.
    dropped_bits: Floats = field(default_factory=_nothing)
    #: The time in the slot, which is 0 in the regular call.
    now_s: float = 0.0
    #: The words for what has woken the scheduler. The regular call has none.
    causes: Sequence[str] = ()
    #: Whether each device is on.
    is_on: NDArray[np.bool_] = field(default_factory=_nothing)

    @functools.cached_property
    def plan(self) -> Any:
        """What will be left of the running plan, as a Decision to edit.

        It is empty in the regular call. A batch has one for each run.
        Returning it unchanged changes nothing. Its windows are named tuples,
        each with a ``start_s``; ``window._replace(power_w=1)`` changes one.
        """
        off = np.zeros(self.battery_j.shape)
        return Decision(off) if off.ndim == 1 else list(map(Decision, off))


class _AllOff(float):
    """The default frequency, which cannot know how many devices there are."""

    def __setitem__(self, device: object, hertz: object) -> None:
        raise TypeError(
            "to set single frequencies, start from "
            "Decision(cpu_hz=np.zeros(slot.network.device_count))")


@dataclass(eq=False)
class Decision:
    """What is to happen in the rest of a slot. By default, nothing happens.

    Set ``cpu_hz``, and call the methods for everything else.
    """

    #: The CPU frequencies, as one number for all or one for each device.
    cpu_hz: ArrayLike = _AllOff()
    #: The first WPT window, or None. The others are in ``more_wpt``.
    wpt: Any = None
    uploads: list[Any] = field(default_factory=list)
    #: Your own values for each device, by the names given to ``serve``.
    published: dict[str, ArrayLike] = field(default_factory=dict)
    more_wpt: list[Any] = field(default_factory=list)
    shares: dict[int, float] = field(default_factory=dict)  # by device
    drops: list[int] = field(default_factory=list)
    computes: list[ComputeWindow] = field(default_factory=list)
    downloads: list[DownloadWindow] = field(default_factory=list)
    #: The events that call the scheduler again within the slot: "arrival",
    #: "sent", "done", "drop", "channel", "full", "off" and "on".
    wake_on: list[str] = field(default_factory=list)
    #: A time in the slot at which to be called again. Its cause is "time".
    wake_at_s: float | None = None

    def transfer_power(
        self, ap: Index, power_w: float, duration_s: float,
        start_s: float | None = None,
    ) -> None:
        """Lets an access point send power.

        A window's ``start_s`` counts from the slot's start. Without one, the
        power comes before any uploads to that access point.
        """
        window: Any = (number("ap", ap), *_window(power_w, duration_s))
        if start_s is not None:
            window = _named(WptWindow, *window, start_s)
        if self.wpt is None:
            self.wpt = window
        else:
            self.more_wpt.append(window)

    def upload(
        self, device: Index, ap: Index, power_w: float, duration_s: float,
        share: float | None = None, start_s: float | None = None,
        **more: float | None,
    ) -> None:
        """Lets a device upload to an access point.

        Without ``start_s``, those to one access point take turns in order.
        Under FDMA and NOMA, they run side by side instead. Under FDMA,
        ``share`` is this upload's share of the band, and uploads without one
        divide what the others leave.
        ``more`` takes ``rate_bps``, a rate that it keeps whatever the channel
        does, and ``reflect``, for backscatter with a ``power_w`` of 0.
        """
        if start_s is not None or more:
            return self.uploads.append(_named(
                UploadWindow, device, ap, power_w, duration_s, share, start_s,
                **more))
        pair = number("device", device), number("ap", ap)
        if share is not None:
            self.shares[int(pair[0])] = number("share", share)
        self.uploads.append((*pair, *_window(power_w, duration_s)))

    def compute(
        self, device: Index, cpu_hz: float, duration_s: float,
        start_s: float | None = None,
    ) -> None:
        """Runs the CPU of a device whose entry in ``cpu_hz`` is 0."""
        self.computes.append(
            _named(ComputeWindow, device, cpu_hz, duration_s, start_s))

    def download(
        self, device: Index, ap: Index, power_w: float, duration_s: float,
        start_s: float | None = None, **more: float | None,
    ) -> None:
        """Sends a device its results, by default after the uploads.

        ``more`` takes ``split``, the share of the power that is harvested.
        """
        self.downloads.append(_named(
            DownloadWindow, device, ap, power_w, duration_s, start_s, **more))

    def drop(self, device: Index) -> None:
        """Drops a device's oldest waiting task. Each call drops one more."""
        refuse_masked("device", device, ValueError)
        self.drops.append(operator.index(device))


def _named(kind: Any, *given: Any, **more: Any) -> Any:
    """A window with its numbers as they are now, and whole indexes."""
    for name in more.keys() - kind._fields:
        raise TypeError(
            f"a window has no {name!r}; it has {', '.join(kind._fields)}")
    values: list[Any] = []
    for name, value in zip(kind._fields, kind(*given, **more)):
        if value is not None and type(value) is not float:
            value = number(name, value)
        is_index = name in ("device", "ap") and value is not None
        values.append(int(value) if is_index and value.is_integer() else value)
    return kind._make(values)


def _window(power_w: float, duration_s: float) -> tuple[float, float]:
    if type(power_w) is float is type(duration_s):
        return power_w, duration_s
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
