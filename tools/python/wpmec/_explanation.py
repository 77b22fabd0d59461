"""The calls of a slot that has been explained, ready to be made again."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np

from . import _wire
from ._errors import InputError
from ._model import Decision, Slot
from ._snapshot import Snapshot


class Before:
    """A scheduler and its random numbers, just before a call."""

    def __init__(self, decide: Any, slot: Slot) -> None:
        self.snapshot = Snapshot(decide, shared=[slot.rng, slot.network])
        self._rng, self._state = slot.rng, slot.rng.bit_generator.state

    def rewind(self) -> np.random.Generator:
        self._rng.bit_generator.state = self._state
        return self._rng


class Call:
    """One call of the scheduler, in a slot that has been explained."""

    def __init__(
        self, codec: _wire.Codec, payload: bytes, before: Before | None
    ) -> None:
        self._codec, self._payload, self._before = codec, payload, before
        #: What the scheduler answered, or None if it raised an exception.
        self.decision: Decision | None = None

    @property
    def slot(self) -> Slot:
        """What the scheduler was given.

        For a function or class of this interpreter, ``rng`` is where it then
        stood. For any other scheduler, it is at the start of its stream.
        """
        slot = self._codec.read_slot(self._payload)
        if self._before:
            slot.rng = self._before.rewind()
        return slot

    @property
    def decide(self) -> Callable[[Slot], Decision]:
        """A new copy of your function, with its state from before the call.

        For a class, it is the method ``decide`` of a copy of the instance.
        """
        if not self._before:
            raise InputError(
                "this run's scheduler did not run in this interpreter; give "
                "its function or class to explain, as scheduler=decide")
        self._before.rewind()
        decide: Callable[[Slot], Decision] = self._before.snapshot.copy()
        return decide


class Explanation:
    """What ``explain`` returns. ``str()`` gives the text that it printed.

    ``slot``, ``decision`` and ``decide`` are those of the slot's first call
    or, if the run failed in the slot, of its last.
    """

    def __init__(self, text: str, calls: list[Call], has_failed: bool) -> None:
        self._text, self._has_failed = text, has_failed
        #: Every call in the slot. Each has the three attributes too.
        self.calls = calls

    @property
    def slot(self) -> Slot:
        """What the scheduler was given."""
        return self._call().slot

    @property
    def decision(self) -> Decision | None:
        """What it answered, or None if it raised an exception."""
        return self._call().decision

    @property
    def decide(self) -> Callable[[Slot], Decision]:
        """A new copy of your function, with its state from before the call."""
        return self._call().decide

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return "<Explanation with .slot, .decision, .decide and .calls>"

    def _call(self) -> Call:
        if not self.calls:
            raise InputError("the run failed before its scheduler was called")
        return self.calls[-1 if self._has_failed else 0]
