"""Runs a Python scheduler as the simulator's child."""
from __future__ import annotations

import json
import os
import sys
from typing import IO, Any, Callable, Sequence

from . import _wire
from ._model import Decision, Slot


def _take_standard_output() -> IO[bytes]:
    """Keeps the real output for the protocol; prints go to standard error."""
    private = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return private


# Taken on import, as a script may print while it loads, before serve().
_output = (
    _take_standard_output() if os.environ.pop("WPMEC_PROTOCOL", None) else None
)


def serve(
    scheduler: Callable[[Slot], Decision] | type[Any],
    publish: Sequence[str] = (),
) -> None:
    """Answers the simulator until the run ends.

    The scheduler is a function from a Slot to a Decision, or a class. A class
    is constructed as ``Class(network, **parameters)`` and has a method
    ``decide(slot)``. ``publish`` names the series that every decision puts in
    its ``published``, which become columns of devices.csv.
    """
    if _output is None:
        raise SystemExit(
            "This scheduler is started by the simulator. Name it in a "
            "scenario, as in\n  scheduler: {type: external, command: "
            f"[python3, {os.path.basename(sys.argv[0])}]}}")
    try:
        _answer(scheduler, list(publish), sys.stdin.buffer, _output)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def _answer(
    scheduler: Callable[[Slot], Decision] | type[Any],
    series: list[str],
    source: IO[bytes],
    sink: IO[bytes],
) -> None:
    codec = _wire.Codec(json.loads(source.readline()), series)
    decide = (
        scheduler(codec.network, **codec.parameters).decide
        if isinstance(scheduler, type) else scheduler)
    ready = {
        "type": "ready", "protocol": _wire.PROTOCOL, "encoding": "binary",
        "publish": series,
    }
    answer = json.dumps(ready).encode() + b"\n"
    while True:
        try:
            sink.write(answer)
            sink.flush()
            kind, payload = _wire.read_frame(source)
        except (EOFError, OSError):
            raise SystemExit("wpmec: the simulator has gone") from None
        if kind != _wire.SLOT:
            return
        answer = codec.write_decision(decide(codec.read_slot(payload)))
