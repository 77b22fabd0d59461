"""What a scheduler or a metric sees. All values are in SI units."""
from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import Any, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._decision import Decision, Index
from ._network import Floats, Network, nothing
from ._tasks import EndedTask, Task

__all__ = [
    "Decision", "EndedTask", "Floats", "Index", "Network", "Slot", "Task",
    "changed",
]

T = TypeVar("T")


@dataclass(eq=False)
class Slot:
    """The state when a scheduler is called. Its arrays are read-only.

    Each field of a slot in "Keys and models" is an attribute. A metric sees
    the state at the slot's end, and also ``local_bits``, ``offloaded_bits``,
    ``delivered_bits``, ``harvested_j`` and ``spent_j`` for each device.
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
    ambient_w: Floats = field(default_factory=nothing)
    #: The number of tasks that wait at each device.
    task_counts: Floats = field(default_factory=nothing)
    #: For each device, a list of its oldest 256 tasks.
    tasks: Sequence[Sequence[Task]] = ()
    #: The expert's decision, if a ``Simulator`` has an expert.
    advice: Decision | None = None
    #: Each device's bits that have been dropped since the previous call.
    dropped_bits: Floats = field(default_factory=nothing)
    #: The time in the slot, which is 0 in the regular call.
    now_s: float = 0.0
    #: The words for what has woken the scheduler. The regular call has none.
    causes: Sequence[str] = ()
    #: Whether each device is on.
    is_on: NDArray[np.bool_] = field(default_factory=nothing)
    #: The tasks that have ended since the previous call.
    ended_tasks: Sequence[EndedTask] = ()
    #: The open tasks that have left their devices, oldest first.
    offloaded_tasks: Sequence[Task] = ()
    #: What each access point's backhaul still has to send.
    backhaul_bits: Floats = field(default_factory=nothing)
    #: The cycles that the cloud still has to run.
    cloud_backlog_cycles: float = 0.0
    #: What the channel shows of its own, by name, such as "ap_xy_m".
    observed: Mapping[str, Any] = field(default_factory=dict)

    @functools.cached_property
    def uplink_vectors(self) -> NDArray[np.complex128]:
        """The amplitudes towards the antennas, as [device, ap, antenna].

        Where the channel gives only gains, they are the roots of those.
        """
        return np.sqrt(self.uplink)[..., None].astype(complex)

    @functools.cached_property
    def downlink_vectors(self) -> NDArray[np.complex128]:
        """The amplitudes towards the devices, in the same way."""
        return np.sqrt(self.downlink)[..., None].astype(complex)

    @functools.cached_property
    def plan(self) -> Any:
        """What will be left of the running plan, as a Decision to edit.

        It is empty in the regular call. A batch has one for each run.
        Returning it unchanged changes nothing. Its windows are named tuples,
        each with a ``start_s``; ``window._replace(power_w=1)`` changes one.
        """
        off = np.zeros(self.battery_j.shape)
        return Decision(off) if off.ndim == 1 else list(map(Decision, off))


def changed(original: T, **values: Any) -> T:
    """Unlike dataclasses.replace, it keeps the fields of the layout."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **values)
    return copy
