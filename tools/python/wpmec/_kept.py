"""Keeps the objects of a study, so that its runs can be done again.

They live as long as the study's results. Those of the last few studies stay
in any case, as one that fails has no results.
"""
from __future__ import annotations

import collections
import weakref
from typing import Any, Mapping

from . import _memory
from ._objects import Model
from ._snapshot import MOST_BYTES, Snapshot

#: Every study pays for the snapshot, though few are ever explained.
_MOST_PARTS = 100_000


class Kept:
    """A model as it was before its study began."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.snapshot = None
        if model.kind == "scheduler":
            self.snapshot = Snapshot(model.value, most_parts=_MOST_PARTS)
        self._memory = self._fingerprints()

    def is_in_doubt(self) -> bool:
        """Whether a run may have begun otherwise than the snapshot has it."""
        is_class = isinstance(self.model.value, type)
        if self.snapshot and not self.snapshot.is_whole and not is_class:
            return True
        return self._fingerprints() != self._memory or any(
            _memory.TOO_LARGE in part.values() for part in self._memory)

    def _fingerprints(self) -> list[dict[str, bytes]]:
        value = self.model.value
        parts = [value, type(value)] if self.snapshot else []
        return [_memory.fingerprints(part, MOST_BYTES) for part in parts]


by_id: weakref.WeakValueDictionary[str, Kept] = weakref.WeakValueDictionary()
_latest: collections.deque[list[Kept]] = collections.deque(maxlen=3)
_owned: weakref.WeakKeyDictionary[Any, list[Kept]] = (
    weakref.WeakKeyDictionary())


def remember(models: Mapping[str, Model]) -> list[Kept]:
    """Call it before the study begins."""
    kept = [
        by_id.setdefault(key, Kept(model)) for key, model in models.items()]
    if kept:
        _latest.append(kept)
    return kept


def tie(kept: list[Kept], results: Any) -> None:
    _owned[results] = kept
