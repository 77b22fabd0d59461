"""Runs a Python scheduler or metric as the simulator's child."""
from __future__ import annotations

import json
import os
import socket
import sys
from typing import IO, Any, Callable, Sequence

from . import _layout, _metrics, _wire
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
    """Makes a script a scheduler or a metric, by answering the simulator.

    :param scheduler: A function from a ``Slot`` to a ``Decision``, or a class
        with a method ``decide(slot)``. A metric is a class with the methods
        ``observe(slot)`` and ``result()``. A class is constructed as
        ``Class(network, **parameters)``.
    :param publish: It is ignored: ``Decision.published`` needs no notice.
    """
    streams = _streams or _connect()
    if streams is None:
        what, key = ("metric", "metrics") if _metrics.is_metric(
            scheduler) else ("scheduler", "scheduler")
        raise SystemExit(
            f"This {what} is started by the simulator. Name it in a "
            f"scenario, as in\n  {key}: {{type: external, command: "
            f"[python3, {os.path.basename(sys.argv[0])}]}}")
    try:
        _answer(scheduler, *streams)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def start_scheduler(scheduler: Any, codec: _wire.Codec) -> Any:
    """The function that decides one run."""
    if isinstance(getattr(scheduler, "func", scheduler), type):  # or a partial
        scheduler = scheduler(codec.network, **codec.parameters)
        return scheduler.decide
    return scheduler if callable(scheduler) else scheduler.decide


def ready() -> dict[str, Any]:
    return {
        "type": "ready", "protocol": _layout.PROTOCOL, "encoding": "binary",
        "layout": True,
    }


def _answer(
    scheduler: Callable[[Slot], Decision] | type[Any],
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
    kind, payload = exchange(json.dumps(ready()).encode() + b"\n")
    if kind != _wire.JSON:
        raise _layout.mismatch()
    codec = _wire.Codec(json.loads(payload))
    if codec.is_for_metric:
        if not _metrics.is_metric(scheduler):
            raise SystemExit(f"wpmec: {_metrics.RULE}")
        listener = _metrics.Listener(scheduler, codec)
        kind, payload = exchange(b"")
        while kind == _wire.SLOT:
            kind, payload = exchange(listener.answer(kind, payload))
        sink.write(listener.answer(kind, payload))
        sink.flush()
        return
    decide = start_scheduler(scheduler, codec)
    kind, payload = exchange(b"")
    while kind == _wire.SLOT:
        decision = decide(codec.read_slot(payload))
        kind, payload = exchange(codec.write_decision(decision))
