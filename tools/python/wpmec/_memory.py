"""Notices a scheduler that carries something from one run into the next."""
from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import pickle
from typing import Any, Iterator


def fingerprints(scheduler: Any) -> dict[str, bytes]:
    """A hash of each variable that it reaches, as far as they pickle."""
    found = {}
    for name, value in _variables(scheduler, set()):
        with contextlib.suppress(Exception):
            found[name] = hashlib.sha256(pickle.dumps(value)).digest()
    return found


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
    for name, value in held.items():
        if inspect.isfunction(value) or value is getattr(thing, "func", held):
            yield from _variables(value, seen)
        elif not inspect.ismodule(value) and not name.startswith("__"):
            yield name, value
