"""Answers the simulator's calls to objects of this interpreter.

Their code runs on the caller's own thread, so that breakpoints, interrupts
and exceptions behave as they do anywhere else.
"""
from __future__ import annotations

import collections
import contextlib
import functools
import hmac
import json
import os
import secrets
import selectors
import socket
import threading
import traceback
import warnings
from typing import IO, Any, Callable, Iterator, Mapping, TypeVar

from . import _memory, _metrics, _program, _serve, _wire
from ._errors import InputError
from ._objects import Model
from ._tables import Tables

T = TypeVar("T")

#: How much of an exception's text the simulator is told.
_MOST_LETTERS = 4000
#: A change within a larger variable goes unnoticed.
_MOST_HASHED_BYTES = 128 << 20


class Host:
    def __init__(self, models: Mapping[str, Model]) -> None:
        self.models = models
        self.environment = _program.environment()
        self.has_failed_run = False
        self._tables = Tables()
        self._secret = secrets.token_hex(16).encode()
        self._sockets: set[socket.socket] = set()
        self._selector = selectors.DefaultSelector()
        self._alarm, self._bell = socket.socketpair()
        self._watch(self._alarm, lambda: self._alarm.recv(64))
        # One run at a time, as a function may not expect two at once.
        self._turns: collections.deque[Callable[[], None]] = (
            collections.deque())
        self._memories: dict[int, dict[str, bytes]] = {}
        if models:
            listener = socket.create_server(("127.0.0.1", 0))
            self._watch(listener, lambda: self._accept(listener))
            self.environment["WPMEC_HOST"] = (
                f"{listener.getsockname()[1]} {self._secret.decode()} layout")

    def wait_for(
        self, work: Callable[[], T], tick: Callable[[], None] = lambda: None
    ) -> T:
        """Does blocking work on another thread, and answers meanwhile."""
        results: list[T] = []
        errors: list[BaseException] = []

        def do() -> None:
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)
            with contextlib.suppress(OSError):
                self._bell.send(b".")

        threading.Thread(target=do, daemon=True).start()
        while not results and not errors:
            for key, _ in self._selector.select(0.1):
                key.data()
            tick()
        if errors:
            raise errors[0]
        return results[0]

    def close(self) -> None:
        self._selector.close()
        for link in (self._bell, *self._sockets):
            link.close()

    def _watch(self, link: socket.socket, act: Callable[[], object]) -> None:
        self._sockets.add(link)
        self._selector.register(link, selectors.EVENT_READ, act)

    def _drop(self, link: socket.socket) -> None:
        self._sockets.remove(link)
        link.close()

    def _accept(self, listener: socket.socket) -> None:
        link = listener.accept()[0]
        self._watch(link, functools.partial(self._admit, link, bytearray()))

    def _admit(self, link: socket.socket, heard: bytearray) -> None:
        """Takes only what has come, so a silent stranger holds nobody up."""
        part = b""
        with contextlib.suppress(OSError):
            part = link.recv(len(self._secret) - len(heard))
        heard += part
        if part and len(heard) < len(self._secret):
            return
        self._selector.unregister(link)
        if not hmac.compare_digest(heard, self._secret):
            return self._drop(link)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        source = link.makefile("rb")
        call, start = _receive(source), _receive(source)
        if call is None or start is None:
            return self._drop(link)
        self._answer(link, source, json.loads(call), json.loads(start))

    def _answer(
        self, link: socket.socket, source: IO[bytes], call: Any, start: Any
    ) -> None:
        model = self.models.get(call["id"])
        if model is None:
            raise InputError(
                f"{call['id']} was an object of an earlier call; give it "
                "again in the settings")
        if model.kind == "metrics":
            listener = _metrics.Listener(model.value, _wire.Codec(start))
            listen = functools.partial(self._listen, listener, link, source)
            self._watch(link, listen)
            return listen()  # The first slot may be in the buffer already.
        if model.kind != "scheduler":
            count, rows = self._tables.answer(model, call, start)
            with source, contextlib.suppress(OSError):
                link.sendall(count)
                link.sendall(rows.data)
            return self._drop(link)

        steps = self._schedule(model, start, link, source)

        def advance() -> None:
            try:
                goes_on = next(steps, False)
            except Exception as error:
                self._fail_run(link, error)
                raise
            if not goes_on:
                self._selector.unregister(link)
                self._drop(link)
                self._turns.popleft()
                if self._turns:
                    self._turns[0]()

        def begin() -> None:
            self._watch(link, advance)
            advance()  # Slot 0 may be in the buffer already.

        self._turns.append(begin)
        if len(self._turns) == 1:
            begin()

    def _listen(
        self, listener: _metrics.Listener, link: socket.socket,
        source: IO[bytes],
    ) -> None:
        """Each run has its own instance, so runs need not take turns."""
        try:
            message = _wire.read_frame(source)
        except (EOFError, OSError):
            self._selector.unregister(link)
            source.close()
            return self._drop(link)
        try:
            answer = listener.answer(*message)
        except Exception as error:
            self._fail_run(link, error)
            raise
        with contextlib.suppress(OSError):
            link.sendall(answer)

    def _fail_run(self, link: socket.socket, error: Exception) -> None:
        """Answers with the error, so that the run keeps its recordings."""
        self.has_failed_run = True
        text = _describe(error)[:_MOST_LETTERS].encode(errors="replace")
        with contextlib.suppress(OSError):
            link.sendall(_wire.frame(_wire.RAISED, text))

    def _schedule(
        self, model: Model, start: Any, link: socket.socket, source: IO[bytes]
    ) -> Iterator[bool]:
        """Decides a run, and pauses after each call."""
        codec = _wire.Codec(start)
        ready = _wire.json_frame(_serve.ready())
        with source:
            while (payload := _receive(source)) is not None:
                if ready:  # Only now would the simulator hear of an error.
                    self._warn_of_memory(model)
                    decide = _serve.start_scheduler(model.value, codec)
                decision = decide(codec.read_slot(payload))
                answer, ready = ready + codec.write_decision(decision), b""
                with contextlib.suppress(OSError):
                    link.sendall(answer)
                yield True

    def _warn_of_memory(self, model: Model) -> None:
        """Compares the start of its second run with that of its first."""
        before = self._memories.get(id(model.value))
        if before == {}:
            return
        now = _memory.fingerprints(model.value, _MOST_HASHED_BYTES)
        self._memories[id(model.value)] = now if before is None else {}
        changed = [
            name for name in now if before and before.get(name) != now[name]]
        if changed:
            warnings.warn(
                f"the scheduler {model.name} changed {', '.join(changed)}, "
                "which its next run inherits. If decisions depend on that, "
                "the runs are not independent: keep it in a class, which is "
                "constructed for each run")


def _receive(source: IO[bytes]) -> bytes | None:
    """None when the run is over; the simulator tells if it failed."""
    try:
        return _wire.read_frame(source)[1]
    except (EOFError, OSError):
        return None


def _describe(error: Exception) -> str:
    """The exception, and those of its frames that are the user's."""
    package = os.path.dirname(__file__)
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__)
        if os.path.dirname(frame.filename) != package]
    lines = "".join(traceback.format_list(frames))
    try:
        text = str(error)
    except Exception:  # The user is to get the first error, and not this one.
        text = ""
    return f"raised {type(error).__name__}: {text}\n{lines}".rstrip()
