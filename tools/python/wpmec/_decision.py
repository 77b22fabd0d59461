"""What a scheduler decides. All values are in SI units."""
from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _beams
from ._numbers import number, refuse_masked
from ._windows import ComputeWindow, DownloadWindow, UploadWindow, WptWindow

Index = Union[int, "np.integer[Any]"]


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
    #: Your own values by name: one number, or one per device or access point.
    #: The mean of each becomes a metric, and recordings show it.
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
    samples: list[int] = field(default_factory=list)
    placements: list[Any] = field(default_factory=list)
    dropped_tasks: list[int] = field(default_factory=list)
    speeds: list[Any] = field(default_factory=list)
    #: The channel's own controls by name, such as "velocity" or "phases".
    controls: dict[str, ArrayLike] = field(default_factory=dict)

    def transfer_power(
        self, ap: Index, power_w: float, duration_s: float,
        start_s: float | None = None, beams: ArrayLike | None = None,
    ) -> None:
        """Lets an access point send power.

        A window's ``start_s`` counts from the slot's start. Without one, the
        power comes before any uploads to that access point.
        ``beams`` has a row of complex weights for each beam, and a single row
        may stand alone. Their squared lengths sum to 1. The beam for one
        device with the vector ``h`` is ``h.conj() / np.linalg.norm(h)``.
        """
        window: Any = (number("ap", ap), *_window(power_w, duration_s))
        if start_s is not None or beams is not None:
            window = _named(WptWindow, *window, start_s)
        if beams is not None:
            window = window._replace(beams=_beams.as_rows(beams))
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

    def drop_task(self, id: Index) -> None:
        """Drops any open task, wherever it is."""
        self.dropped_tasks.append(_whole("id", id))

    def place(
        self, id: Index, ap: Index | None = None,
        server: Index | str | None = None,
    ) -> None:
        """Binds a task to its own CPU, or to an access point and a server.

        The server is that access point's, unless you give another's index or
        "cloud". A CPU or an upload takes its placed tasks in the order of
        placing, and then the unplaced ones by age. Placing a task again moves
        it to the back; once it is begun, it must keep its place.
        """
        if not (server is None or isinstance(server, str)):
            server = _whole("server", server)
        self.placements.append(
            (_whole("id", id), ap if ap is None else _whole("ap", ap), server))

    def serve(self, id: Index, cpu_hz: float) -> None:
        """Sets a task's speed at a server with ``sharing: scheduler``.

        It holds until it is set again, and may be set ahead.
        """
        self.speeds.append((_whole("id", id), number("cpu_hz", cpu_hz)))

    def sample(self, device: Index) -> None:
        """Makes a device with the arrivals ``on-demand`` take a sample."""
        refuse_masked("device", device, ValueError)
        self.samples.append(operator.index(device))


def _whole(name: str, value: Any) -> int:
    if isinstance(value, tuple) or not number(name, value).is_integer():
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    return int(value)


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
