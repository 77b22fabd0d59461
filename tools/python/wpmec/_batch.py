"""Steps many runs at once."""
from __future__ import annotations

import json
import operator
from dataclasses import replace
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _wire
from ._encoding import Encoding
from ._errors import RunError
from ._link import Link, checked_seed
from ._model import Floats, Slot
from ._objects import Arguments, Scenario
from ._program import PathLike

_POSITIONS = ("ap_x_m", "ap_y_m", "device_x_m", "device_y_m")


def energy_and_backlog(slot: Slot) -> Any:
    """Millijoules spent, plus one for every 10 kb that waits at a device.

    A dropped bit counts as one that waits for a thousand slots.
    """
    bits = slot.backlog_bits.sum(-1) + 1000 * slot.dropped_bits.sum(-1)
    return -(slot.previous_energy_j * 1e3 + bits / 1e4)


class Batch:
    """``count`` runs of one scenario in one process, all in the same slot.

    Observations, actions and rewards have a row per run. So has each array
    of ``slot``, the current state, and of its network's positions; it has
    ``task_counts`` but no ``tasks``.
    Use it in a ``with`` block, or call ``close()``.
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
    ) -> None:
        if operator.index(count) < 1:
            raise ValueError(f"the count is {count}; it must be at least 1")
        self.count = int(count)
        self._encoding = encoding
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
        starts = [self._link.reset(seeds=seeds)]
        starts += [self._link.exchange() for _ in range(1, self.count)]
        self._codecs = [_wire.Codec(json.loads(start)) for start in starts]
        self._network = replace(self._codecs[0].network, **{
            name: np.stack([getattr(c.network, name) for c in self._codecs])
            for name in _POSITIONS})
        return self._next(b"")

    def step(self, actions: ArrayLike) -> tuple[
        NDArray[np.float32], Floats, bool, list[dict[str, Any]] | None
    ]:
        """Returns observations, rewards, done, and once done all metrics."""
        if not self._is_under_way:
            raise RunError("no run is under way; call reset() first")
        encoding, slot = self._encoding, self.slot
        decisions = encoding._decode(slot, encoding._checked(slot, actions))
        observations = self._next(
            _wire.frame(_wire.DECISION, decisions.to_bytes()))
        done = not self._is_under_way
        metrics = (
            [self._link.metrics() for _ in self._codecs] if done else None)
        return observations, energy_and_backlog(self.slot), done, metrics

    def close(self) -> None:
        self._link.close()

    def __enter__(self) -> Batch:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _next(self, request: bytes) -> NDArray[np.float32]:
        self._is_under_way = False
        numbers = np.frombuffer(self._link.exchange(request), dtype="<f8")
        self._rows = numbers.reshape(self.count, -1)
        self.slot = self._codecs[0].slot_of(self._rows)
        self.slot.network = self._network
        self._is_under_way = self.slot.index < self._codecs[0].slots
        return self._encoding.encode(self.slot)

    def _slot_of_run(self, run: int) -> Slot:
        return self._codecs[run].slot_of(self._rows[run])
