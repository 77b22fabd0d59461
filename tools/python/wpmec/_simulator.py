"""Drives the simulator call by call."""
from __future__ import annotations

import functools
import json
from typing import Any, Mapping, NamedTuple, Sequence

from . import _program, _wire
from ._errors import RunError
from ._link import Link, checked_seed
from ._model import Decision, Slot
from ._objects import Arguments, Scenario
from ._program import PathLike


class Step(NamedTuple):
    """What one decision led to."""

    #: The slot at the next call. After the last one, it is the closing state.
    slot: Slot
    #: What the access points have spent since the previous call.
    energy_j: float
    #: Whether the run has ended.
    done: bool
    #: The run's metrics once it has ended, and None until then.
    metrics: dict[str, Any] | None


# Quicker than the constructor.
_new_step: Any = functools.partial(tuple.__new__, Step)


class Simulator:
    """Lets your program step through a run, one decision at a time.

    The scenario, settings and plugins are as for ``run``, without a sweep.
    ``expert`` names a scheduler, alone or as a dictionary with its options.
    Each slot's ``advice`` is then what it would decide in that state.
    Use the simulator in a ``with`` block, or call ``close()``.
    """

    def __init__(
        self,
        scenario: Scenario = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
        expert: str | Mapping[str, Any] | None = None,
    ) -> None:
        options = [] if expert is None else [
            "--advise", *_program.overrides([("scheduler", expert)])]
        self._link = Link(Arguments(scenario, settings), plugins, options)
        self._codec: _wire.Codec | None = None

    def reset(self, seed: int | None = None) -> Slot:
        """Starts a run, also in the middle of one, and returns slot 0.

        A seed gives the layout, gains and arrivals that ``wpmec run`` has
        with it. By default it is the scenario's.
        """
        seed = None if seed is None else checked_seed(seed)
        self._codec = None
        return self._next(_wire.Codec(json.loads(self._link.reset(seed=seed))))

    def step(self, decision: Decision) -> Step:
        """Carries a decision out, up to the next slot or the next wake.

        One that breaks a rule raises RunError.
        """
        codec = self._codec
        if codec is None:
            raise RunError("no run is under way; call reset() first")
        slot = self._next(codec, codec.write_decision(decision))
        metrics = None if self._codec else self._link.metrics()
        step: Step = _new_step(
            (slot, slot.previous_energy_j, metrics is not None, metrics))
        return step

    def close(self) -> None:
        """Ends the simulator's process."""
        self._link.close()

    def __enter__(self) -> Simulator:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _next(self, codec: _wire.Codec, request: bytes = b"") -> Slot:
        self._codec = None
        slot = codec.read_slot(self._link.exchange(request))
        if slot.index < codec.slots:
            self._codec = codec
        return slot
