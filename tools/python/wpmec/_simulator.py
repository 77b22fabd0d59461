"""Drives the simulator slot by slot."""
from __future__ import annotations

import contextlib
import json
import operator
import subprocess
import sys
import tempfile
import weakref
from typing import IO, Any, Mapping, NamedTuple, Sequence

from . import _program, _wire
from ._errors import RunError, SimulatorError
from ._model import Decision, Slot
from ._program import PathLike


class Step(NamedTuple):
    """What one decision led to."""

    slot: Slot  # the next slot, or after the last the closing state
    energy_j: float  # what the access points spent
    done: bool
    metrics: dict[str, Any] | None  # those of runs.csv, once done


class Simulator:
    """One simulator process, whose scheduler is the caller.

    Use it in a ``with`` block, or call ``close()``.
    """

    def __init__(
        self,
        scenario: PathLike | None = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
    ) -> None:
        words = _program.command_line("serve", scenario, settings, plugins)
        self._log = tempfile.TemporaryFile()
        self._process = subprocess.Popen(
            [*words, "--binary"], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=self._log,
            env=_program.environment())
        assert self._process.stdin and self._process.stdout
        self._sink, self._source = self._process.stdin, self._process.stdout
        self._stop = weakref.finalize(self, _stop, self._process, self._log)
        self._codec: _wire.Codec | None = None

    def reset(self, seed: int | None = None) -> Slot:
        """Starts a run, also in the middle of one, and returns slot 0.

        A seed gives the layout, gains and arrivals that ``wpmec run`` has
        with it. By default it is the scenario's.
        """
        if seed is not None and not 0 <= operator.index(seed) < 2**63:
            raise ValueError(f"the seed is {seed}; it must be 0 to 2**63 - 1")
        self._codec = None
        seed = None if seed is None else int(seed)
        reset = _wire.json_frame({"type": "reset", "seed": seed})
        codec = _wire.Codec(json.loads(self._exchange(reset)))
        slot = codec.read_slot(self._exchange())
        self._codec = codec
        return slot

    def step(self, decision: Decision) -> Step:
        """Carries a decision out. One that breaks a rule raises RunError."""
        codec = self._codec
        if codec is None:
            raise RunError("no run is under way; call reset() first")
        request = codec.write_decision(decision)
        self._codec = None
        slot = codec.read_slot(self._exchange(request))
        if slot.index < codec.slots:
            self._codec = codec
            return Step(slot, slot.previous_energy_j, False, None)
        # An integer 0 would make Gymnasium round other environments' metrics.
        metrics = json.loads(self._exchange(), parse_int=float)
        del metrics["type"]
        return Step(slot, slot.previous_energy_j, True, metrics)

    def close(self) -> None:
        sys.stderr.write(self._stop() or "")

    def __enter__(self) -> Simulator:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _exchange(self, request: bytes = b"") -> bytes:
        if not self._stop.alive:
            raise SimulatorError("the simulator is closed")
        try:
            self._sink.write(request)
            self._sink.flush()
            kind, payload = _wire.read_frame(self._source)
        except (EOFError, OSError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=2)
            told = self._stop() or ""
            raise _program.error_for(self._process.returncode, told) from None
        except BaseException:
            # Half an exchange would put every later one out of step.
            self._stop()
            raise
        if kind == _wire.JSON:
            message = json.loads(payload)
            if message["type"] == "error":
                raise RunError(message["message"])
        return payload


def _stop(process: subprocess.Popen[bytes], log: IO[bytes]) -> str:
    """Ends the process, and returns what it wrote to standard error."""
    with contextlib.suppress(OSError), process:
        process.kill()
    process.wait()
    with log:
        log.seek(0)
        return log.read().decode(errors="replace")
