"""Runs a Python scheduler as the simulator's child."""
from __future__ import annotations

import json
import os
import socket
import sys
from typing import IO, Any, Callable, Sequence

from . import _layout, _wire
from ._model import Decision, Slot


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Keeps the real ones for the protocol; prints go to standard error."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    # A debugger or input() would otherwise wait for ever, or eat a message.
    nothing = os.pipe()
    os.dup2(nothing[0], 0)
    for end in nothing:
        os.close(end)
    if "PYTHONBREAKPOINT" not in os.environ:
        sys.breakpointhook = _refuse_breakpoint
    return source, sink


def _refuse_breakpoint(*arguments: object, **options: object) -> None:
    raise SystemExit(
        "wpmec: breakpoint() needs the keyboard. Give the function to "
        "wpmec.compare, or add to the scenario's scheduler\n"
        "  transport: socket, timeout: unlimited")


def _connect() -> tuple[IO[bytes], IO[bytes]] | None:
    if "WPMEC_SECRET" not in os.environ:
        return None
    with socket.socket() as link:  # The two files keep it open.
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        link.connect(("127.0.0.1", int(os.environ["WPMEC_PORT"])))
        link.sendall(os.environ.pop("WPMEC_SECRET").encode() + b"\n")
        return link.makefile("rb"), link.makefile("wb")


# Taken on import, as a script may print while it loads, before serve().
_streams = (
    _take_standard_streams()
    if os.environ.pop("WPMEC_PROTOCOL", None) else None
)


def serve(
    scheduler: Callable[[Slot], Decision] | type[Any],
    publish: Sequence[str] = (),
) -> None:
    """Makes a script a scheduler, by answering the simulator for one run.

    :param scheduler: A function from a ``Slot`` to a ``Decision``, or a class
        with a method ``decide(slot)``. A class is constructed as
        ``Class(network, **parameters)``.
    :param publish: The names of your own values that are to become columns of
        devices.csv. Every decision must have them in its ``published``.
    """
    streams = _streams or _connect()
    if streams is None:
        raise SystemExit(
            "This scheduler is started by the simulator. Name it in a "
            "scenario, as in\n  scheduler: {type: external, command: "
            f"[python3, {os.path.basename(sys.argv[0])}]}}")
    try:
        _answer(scheduler, list(publish), *streams)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def start_scheduler(scheduler: Any, codec: _wire.Codec) -> Any:
    """The function that decides one run."""
    if isinstance(getattr(scheduler, "func", scheduler), type):  # or a partial
        scheduler = scheduler(codec.network, **codec.parameters)
        return scheduler.decide
    return scheduler if callable(scheduler) else scheduler.decide


def ready(series: Sequence[str]) -> dict[str, Any]:
    return {
        "type": "ready", "protocol": _layout.PROTOCOL, "encoding": "binary",
        "publish": series, "layout": True,
    }


def _answer(
    scheduler: Callable[[Slot], Decision] | type[Any],
    series: list[str],
    source: IO[bytes],
    sink: IO[bytes],
) -> None:
    def exchange(answer: bytes) -> tuple[int, bytes]:
        try:
            sink.write(answer)
            sink.flush()
            return _wire.read_frame(source)
        except (EOFError, OSError):
            raise SystemExit("wpmec: the simulator has gone") from None

    source.readline()  # The start comes again, with the layout.
    kind, payload = exchange(json.dumps(ready(series)).encode() + b"\n")
    if kind != _wire.JSON:
        raise _layout.mismatch()
    codec = _wire.Codec(json.loads(payload), series)
    decide = start_scheduler(scheduler, codec)
    kind, payload = exchange(b"")
    while kind == _wire.SLOT:
        decision = decide(codec.read_slot(payload))
        kind, payload = exchange(codec.write_decision(decision))
