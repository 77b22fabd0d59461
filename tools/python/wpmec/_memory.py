"""Notices a scheduler that carries something from one run into the next."""
from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import pickle
import types
from typing import Any, Callable, Iterator


#: The fingerprint of a variable that would take too long to read.
TOO_LARGE = b""


def fingerprints(scheduler: Any, most_bytes: int) -> dict[str, bytes]:
    """A hash of each variable that it reaches, as far as they pickle."""
    found = {}
    for name, value in variables(scheduler, set()):
        digest = hashlib.sha256()
        try:
            Bounded(digest.update, most_bytes).dump(value)
            found[name] = digest.digest()
        except TooLarge:
            found[name] = TOO_LARGE
        except Exception:
            continue
    return found


def variables(thing: Any, seen: set[int]) -> list[tuple[str, Any]]:
    """What it reaches, up to the first object that refuses to be looked at."""
    found = []
    with contextlib.suppress(Exception):
        for variable in _variables(thing, seen):
            found.append(variable)
    return found


class TooLarge(Exception):
    pass


class Bounded(pickle.Pickler):
    """Pickles up to a size, and passes the bytes on without copying them."""

    def __init__(self, write: Callable[[Any], object], most: int) -> None:
        self._file = _Limited(write, most)
        super().__init__(self._file, protocol=5)

    def reducer_override(self, thing: Any) -> Any:
        # A tensor or a mapped array would be copied whole before any write.
        if hasattr(type(thing), "element_size"):
            self._file.check(thing.element_size() * thing.numel())
        elif hasattr(type(thing), "nbytes"):
            self._file.check(thing.nbytes)
        return NotImplemented


class _Limited:
    def __init__(self, write: Callable[[Any], object], most: int) -> None:
        self._write, self._room = write, most

    def check(self, size: int) -> None:
        if size > self._room:
            raise TooLarge

    def write(self, data: Any) -> None:
        raw = pickle.PickleBuffer(data).raw()
        self.check(raw.nbytes)
        self._room -= raw.nbytes
        self._write(raw)


def _variables(thing: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    if id(thing) in seen:
        return
    seen.add(id(thing))
    held: dict[str, Any]
    if isinstance(thing, functools.partial):
        held = {"func": thing.func, "args": thing.args, **thing.keywords}
    elif inspect.ismethod(thing):
        held = {**getattr(thing.__self__, "__dict__", {}), "": thing.__func__}
    elif inspect.isfunction(thing):
        held = {"a default argument": thing.__defaults__, **vars(thing)}
        with contextlib.suppress(ValueError):  # A variable not yet assigned.
            reached = inspect.getclosurevars(thing)
            held.update({**reached.globals, **reached.nonlocals})
    else:
        held = dict(getattr(thing, "__dict__", {}))
    wrapped = thing.func if isinstance(thing, functools.partial) else held
    for name, value in held.items():
        kind = type(value)  # Unlike isinstance, it runs no code of a proxy.
        if issubclass(kind, types.FunctionType) or value is wrapped:
            yield from _variables(value, seen)
        elif not issubclass(kind, types.ModuleType) and name[:2] != "__":
            yield name, value
