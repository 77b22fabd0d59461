"""Steps many runs at once."""
from __future__ import annotations

import json
import operator
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _wire
from ._encoding import Encoding
from ._errors import RunError
from ._link import Link, checked_seed
from ._model import Decision, Floats, Slot, changed
from ._objects import Arguments, Scenario
from ._program import PathLike

_POSITIONS = ("ap_x_m", "ap_y_m", "device_x_m", "device_y_m")


def energy_and_backlog(slot: Slot) -> Any:
    """Millijoules spent, plus one for every 10 kb that waits at a device.

    A dropped bit counts as one that waits for a thousand slots. What waits
    counts once a slot, so that a wake in itself costs nothing.
    """
    waiting = slot.backlog_bits.sum(-1)
    if any(slot.causes):
        is_batch = slot.backlog_bits.ndim > 1
        waiting = waiting * (is_batch and [not one for one in slot.causes])
    bits = waiting + 1000 * slot.dropped_bits.sum(-1)
    return -(slot.previous_energy_j * 1e3 + bits / 1e4)


class Batch:
    """Steps ``count`` runs of one scenario together.

    Observations, actions and rewards have a row for each run. So does each
    field of ``slot``, which is the current state. Listing the open tasks
    takes time, so it is done only with ``tasks=True``.
    A step takes each run to its own next call, so runs that are woken drift
    apart: ``slot.slot`` has the slot of each, and ``slot.index`` the lowest.
    Use the batch in a ``with`` block, or call ``close()``.
    """

    slot: Slot

    def __init__(
        self,
        count: int,
        scenario: Scenario = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
        encoding: Encoding = Encoding(),
        tasks: bool = False,
    ) -> None:
        if operator.index(count) < 1:
            raise ValueError(f"the count is {count}; it must be at least 1")
        encoding._need_one_action_per_call("a batch")
        self.count = int(count)
        self._encoding = encoding
        self._omitted = [] if tasks else ["tasks", "offloaded_tasks"]
        # Once it has freed a large block, glibc keeps a step's arrays for the
        # next. Otherwise it may fault them in anew, which doubles our time.
        np.empty(16 << 20, np.uint8)
        self._link = Link(
            Arguments(scenario, settings), plugins, ["--batch", str(count)])
        try:
            self.reset()
        except BaseException:
            self.close()
            raise
        self.action_size = encoding.action_size(self.slot.network)

    def reset(
        self, seed: int | Sequence[int] | None = None
    ) -> NDArray[np.float32]:
        """Starts all runs again, and returns their observations.

        Run k has seed + k, as replication k of a study has, or the k-th of a
        list. By default the seed is the scenario's.
        """
        given: Any = seed
        if seed is None:
            seeds = None
        elif np.ndim(given) == 0:
            first = operator.index(given)
            seeds = [checked_seed(first + k) for k in range(self.count)]
        elif len(seeds := list(map(checked_seed, given))) != self.count:
            raise ValueError(f"{len(seeds)} seeds for {self.count} runs")
        self._is_under_way = False
        starts = [self._link.reset(seeds=seeds, omit=self._omitted)]
        starts += [self._link.exchange() for _ in range(1, self.count)]
        self._starts = [json.loads(start) for start in starts]
        self._codec = _wire.Codec(self._starts[0], omitted=self._omitted)
        self._codecs = {0: self._codec}
        self._network = changed(self._codec.network, **{
            name: np.array(
                [one["network"][name] for one in self._starts], float)
            for name in _POSITIONS})
        return self._next(b"")

    def step(self, actions: ArrayLike | Sequence[Decision]) -> tuple[
        NDArray[np.float32], Floats, bool, list[dict[str, Any]] | None
    ]:
        """Carries out an action or a ``Decision`` for each run.

        It returns the observations, the rewards, whether the runs have ended,
        and each run's metrics. The metrics are None until the end.
        A run that has ended early ignores its decision, and earns 0.
        """
        if not self._is_under_way:
            raise RunError("no run is under way; call reset() first")
        before = vars(self.slot)["slot"]
        observations = self._next(
            _wire.frame(_wire.DECISION, self._decisions(actions)))
        done = not self._is_under_way
        metrics = (
            [self._link.metrics() for _ in self._starts] if done else None)
        rewards = energy_and_backlog(self.slot)
        rewards[before == self._codec.slots] = 0
        return observations, rewards, done, metrics

    def slot_of(self, run: int) -> Slot:
        """One run's current slot, as a scheduler sees it."""
        run = range(self.count)[run]
        if run not in self._codecs:
            self._codecs[run] = _wire.Codec(
                {**self._starts[0], **self._starts[run]},
                omitted=self._omitted)
        slot = self._codecs[run].slot_of_row(self._rows[run])
        for field in self._codec.layout.observed.lists:
            if field.name != "plan" or self.slot.causes[run]:
                setattr(slot, field.name, getattr(self.slot, field.name)[run])
        return slot

    def close(self) -> None:
        """Ends the simulator's process."""
        self._link.close()

    def __enter__(self) -> Batch:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _decisions(self, given: Any) -> bytes:
        codec, encoding = self._codec.decisions, self._encoding
        if isinstance(given, (list, tuple)) and any(
                isinstance(one, Decision) for one in given):
            if len(given) != self.count:
                raise ValueError(
                    f"{len(given)} decisions for {self.count} runs")
            return codec.write(given)
        actions = encoding._checked(self.slot, given)
        return codec.write_arrays(
            encoding._decode(self.slot, actions), self.count,
            wake_on=encoding.wake_on)

    def _next(self, request: bytes) -> NDArray[np.float32]:
        self._is_under_way = False
        self.slot, self._rows = self._codec.read_slots(
            self._link.exchange(request), self.count)
        self.slot.network = self._network
        self._is_under_way = self.slot.index < self._codec.slots
        return self._encoding.encode(self.slot)
