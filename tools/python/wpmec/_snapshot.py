"""Saves a scheduler's state, so that copies of it can decide again."""
from __future__ import annotations

import contextlib
import inspect
import io
import math
import os
import pickle
import types
from typing import Any, Iterable

from . import _memory

MOST_BYTES = 16 << 20
_NEVER_COPIED = (
    type, types.ModuleType, types.CodeType, types.FunctionType)


class Snapshot:
    """An object, or a function with the variables that it reaches.

    A variable that is too large or does not pickle is shared with the copies.
    So is one with more than ``most_parts`` objects, as each takes a moment.
    """

    def __init__(
        self, scheduler: Any, shared: Iterable[Any] = (),
        most_parts: float = math.inf,
    ) -> None:
        self._most_parts = most_parts
        self._shared = {id(one): one for one in shared}
        self.is_whole = True
        reached: set[int] = set()
        for _, value in _memory.variables(scheduler, reached):
            self._save(value, reached, 1)
        self._saved = self._save(scheduler, reached, 4)
        self._original = scheduler

    def copy(self) -> Any:
        """A new copy of the scheduler as it was."""
        if self._saved is None:
            return self._original
        return _Loader(self._saved, self._shared).load()

    def _save(self, thing: Any, reached: set[int], times: int) -> bytes | None:
        file = io.BytesIO()
        limits = times * MOST_BYTES, times * self._most_parts
        try:
            _Saver(file, self._shared, reached, *limits).dump(thing)
        except Exception:
            self._shared[id(thing)], self.is_whole = thing, False
            return None
        return file.getvalue()


class _Globals:
    """Stands for a module's variables, of which each copy gets its own."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self.variables = variables


class _Saver(_memory.Bounded):
    """Unlike pickle, it saves the user's functions by value."""

    def __init__(
        self, file: io.BytesIO, shared: dict[int, Any], reached: set[int],
        most_bytes: int, most_parts: float,
    ) -> None:
        super().__init__(file.write, most_bytes)
        self._parts_left = most_parts
        self._shared, self._reached = shared, reached
        self._globals: dict[int, _Globals] = {}

    def persistent_id(self, thing: Any) -> int | None:
        self._parts_left -= 1
        if self._parts_left < 0:
            raise _memory.TooLarge
        if id(thing) in self._shared:
            return id(thing)
        if isinstance(thing, _NEVER_COPIED) and not self._is_own(thing):
            self._shared[id(thing)] = thing
            return id(thing)
        return None

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, _Globals):
            self._shared[id(thing.variables)] = thing.variables
            return dict, (thing.variables,)
        if isinstance(thing, types.CellType):
            return _cell, (), (thing.cell_contents,), None, None, _fill_cell
        if not isinstance(thing, types.FunctionType):
            return super().reducer_override(thing)
        home = thing.__globals__
        own = self._globals.setdefault(id(home), _Globals(home))
        state = (
            inspect.getclosurevars(thing).globals, thing.__defaults__,
            thing.__kwdefaults__, vars(thing))
        parts = thing.__code__, own, thing.__name__, None, thing.__closure__
        return types.FunctionType, parts, state, None, None, _fill_function

    def _is_own(self, thing: Any) -> bool:
        if id(thing) not in self._reached or not inspect.isfunction(thing):
            return False
        folder = os.path.dirname(thing.__code__.co_filename)
        libraries = os.path.dirname(contextlib.__file__)
        return "-packages" not in folder and not folder.startswith(libraries)


class _Loader(pickle.Unpickler):
    def __init__(self, saved: bytes, shared: dict[int, Any]) -> None:
        super().__init__(io.BytesIO(saved))
        self._shared = shared

    def persistent_load(self, key: Any) -> Any:
        return self._shared[key]


def _cell() -> types.CellType:
    return types.CellType()


def _fill_cell(cell: types.CellType, state: tuple[Any]) -> None:
    cell.cell_contents = state[0]


def _fill_function(function: types.FunctionType, state: Any) -> None:
    reached, function.__defaults__, function.__kwdefaults__, own = state
    function.__globals__.update(reached)
    vars(function).update(own)
