"""Does a run again up to one slot, to show what its scheduler did there."""
from __future__ import annotations

import bdb
import contextlib
import json
import operator
import pickle
import random
import sys
import tempfile
import types
from typing import IO, Any

import numpy as np

from . import _kept, _program, _serve, _wire
from ._errors import InputError
from ._explanation import Before, Call, Explanation
from ._host import Host
from ._model import Network, Slot
from ._objects import Model
from ._process import Process
from ._program import PathLike

_GIVEN = "given"


def explain(
    folder: PathLike, run: int, slot: int, device: int | None = None, *,
    scheduler: Any = None, verify: bool | None = None,
) -> Explanation:
    """Prints what a scheduler saw in one slot, decided, and what followed.

    It does the run again up to that slot, as ``wpmec explain`` does, and so
    runs any script or plugin that the folder's scenario names.

    :param folder: A result folder, which stays as it is.
    :param run: The run's number, as in ``runs``.
    :param slot: The slot, from 0.
    :param device: The one device to tell of. By default, all.
    :param scheduler: A function or class to take the place of the run's
        scheduler. Give it to step through a script's function, or through one
        from an earlier interpreter.
    :param verify: Whether to run on to the end, and check that the results
        are the folder's. By default it does so if you give ``scheduler``, or
        if your function may have carried something from run to run.
    :raises InputError: If there is no such slot, or the run cannot be redone.
    """
    words = _program.command_line("explain", folder, None, ()) + ["--frames"]
    for name, number in (("run", run), ("slot", slot), ("device", device)):
        if number is not None:
            words.append(f"--{name}={operator.index(number)}")
    if scheduler is not None:
        if not callable(scheduler) and not hasattr(scheduler, "decide"):
            raise TypeError("scheduler must be a function or a class")
        words.append(f"--python-scheduler={_GIVEN}")
    replay = _Replay(slot, scheduler, may_doubt=verify is None)
    try:
        found = replay.follow(words + ["--verify"] * bool(verify))
    except _Doubt:
        found = _Replay(slot, scheduler, False).follow(words + ["--verify"])
    print(found)
    return found


class _Doubt(Exception):
    """The run may not be the folder's, which only its end can show."""


class _Replay(dict[str, Model]):
    """The models of one explanation, found when the simulator names them."""

    def __init__(self, slot: int, given: Any, may_doubt: bool) -> None:
        super().__init__({_GIVEN: Model("scheduler", _GIVEN, given)})
        self._slot, self._may_doubt = slot, may_doubt
        self._befores: list[Before] = []
        self._draws_elsewhere = False

    def get(self, key: str, default: Any = None) -> Any:
        kept = _kept.Kept(self[key]) if key == _GIVEN else _kept.by_id.get(key)
        if kept is None:
            raise InputError(
                f"this run needs the Python object {key.rpartition('-')[0]}, "
                "which this interpreter does not hold. If it is the "
                "scheduler, give it to explain as scheduler=. Otherwise run "
                "the study again, and explain those results")
        if kept.snapshot is None:
            return kept.model
        if self._may_doubt and (key == _GIVEN or kept.is_in_doubt()):
            raise _Doubt
        return kept.model._replace(value=self._watched(kept.snapshot.copy()))

    def follow(self, words: list[str]) -> Explanation:
        with contextlib.ExitStack() as stack:
            output = stack.enter_context(tempfile.TemporaryFile())
            log = stack.enter_context(tempfile.TemporaryFile())
            host = stack.enter_context(contextlib.closing(Host(self)))
            process = stack.enter_context(Process(
                words, host.environment, stdout=output, stderr=log))
            try:
                host.wait_for(process.wait)
            except Exception as error:
                if not host.has_failed_run or isinstance(error, bdb.BdbQuit):
                    raise
                process.wait()
            log.seek(0)
            told = log.read().decode(errors="replace")
            if process.returncode != 0:
                raise _program.error_for(process.returncode, told)
            sys.stderr.write(told)
            output.seek(0)
            calls, end = self._read(output)
        text = end["text"]
        if self._draws_elsewhere:
            text += (
                "\n\nwarning: the scheduler draws from numpy.random or random,"
                " so no two of its runs are alike; draw from slot.rng")
        return Explanation(text, calls, end["failed"])

    def _watched(self, scheduler: Any) -> type[Any]:
        replay = self

        class Watched:
            def __init__(self, network: Network, /, **parameters: Any) -> None:
                self._drawn = _global_streams()
                run: Any = types.SimpleNamespace(
                    network=network, parameters=parameters)
                self._decide = _serve.start_scheduler(scheduler, run)

            def decide(self, slot: Slot) -> Any:
                if slot.index == replay._slot:
                    replay._draws_elsewhere = self._drawn != _global_streams()
                    replay._befores.append(Before(self._decide, slot))
                return self._decide(slot)

        return Watched

    def _read(self, frames: IO[bytes]) -> tuple[list[Call], Any]:
        codec = _wire.Codec(json.loads(_wire.read_frame(frames)[1]))
        calls: list[Call] = []
        befores = iter(self._befores)

        def numbers() -> Any:
            return np.frombuffer(_wire.read_frame(frames)[1], "<f8").copy()

        while True:
            kind, payload = _wire.read_frame(frames)
            if kind == _wire.SLOT:
                calls.append(Call(codec, payload, next(befores, None)))
            elif (message := json.loads(payload))["type"] == "published":
                decision = calls[-1].decision = codec.decisions.read(numbers())
                for name in message["names"]:
                    values = numbers()
                    decision.published[name] = (
                        values if len(values) != 1 else values.item())
            else:
                return calls, message


def _global_streams() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))
