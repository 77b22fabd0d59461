"""The connection to one `wpmec serve`."""
from __future__ import annotations

import contextlib
import json
import operator
import os
import subprocess
import sys
import tempfile
import weakref
from typing import IO, Any, Sequence

from . import _program, _wire
from ._errors import RunError, SimulatorError
from ._host import Host
from ._objects import Arguments
from ._process import Process
from ._program import PathLike

_MOST_KEPT_BYTES = 64 << 20


class Link:
    """A copy, be it pickled or forked, gets a simulator of its own.

    It starts that when it is first used, and repeats the episode so far.
    """

    def __init__(
        self, arguments: Arguments, plugins: Sequence[PathLike],
        options: Sequence[str],
    ) -> None:
        self._arguments, self._options = arguments, options
        self._plugins = [os.path.abspath(plugin) for plugin in plugins]
        self._folder = os.getcwd()
        self._episode: list[bytes] = []
        self._episode_bytes = 0
        self._last_answer: tuple[int, bytes] | None = None
        self._server: _Server | None = None
        self.server()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_server": None, "_episode": self._episode[:]}

    def server(self) -> _Server:
        if self._server is None or not self._server.process.is_ours():
            server = _Server(
                self._arguments, self._plugins, self._options,
                self._folder if os.path.isdir(self._folder) else None)
            self._catch_up(server)
            self._server = server
        return self._server

    def close(self) -> None:
        if self._server:
            sys.stderr.write(self._server.stop() or "")

    def reset(self, **wishes: Any) -> bytes:
        """Starts an episode, and returns the first message."""
        self._episode, self._episode_bytes, self._last_answer = [], 0, None
        return self.exchange(
            _wire.json_frame({"type": "reset", "layout": True, **wishes}))

    def exchange(self, request: bytes = b"") -> bytes:
        """Sends the request, if any, and returns the next message."""
        kind, payload = self._last_answer = self.server().exchange(request)
        self._episode_bytes += len(request)
        if self._episode_bytes <= _MOST_KEPT_BYTES:
            self._episode.append(request)
        else:
            self._episode.clear()
        if kind == _wire.JSON and payload.startswith(b'{"type":"error"'):
            raise RunError(json.loads(payload)["message"])
        return payload

    def metrics(self) -> dict[str, Any]:
        # An integer 0 would make Gymnasium round other environments' metrics.
        metrics: dict[str, Any] = json.loads(self.exchange(), parse_int=float)
        del metrics["type"]
        return metrics

    def _catch_up(self, server: _Server) -> None:
        answer = None
        for request in self._episode:
            answer = server.exchange(request)
        if answer != self._last_answer:
            server.stop()
            cause = (
                "it went otherwise when repeated, as after a change to a file"
                if self._episode else "it is too long to repeat")
            raise RunError(
                f"this copy cannot continue the episode: {cause}; call "
                "reset() first")


class _Server:
    def __init__(
        self, arguments: Arguments, plugins: Sequence[PathLike],
        options: Sequence[str], folder: str | None,
    ) -> None:
        words = [*arguments.words("serve", plugins), "--binary", *options]
        self.host = Host(arguments.models)
        self._with_keys = arguments.with_keys
        log = tempfile.TemporaryFile()
        self.process = Process(
            words, self.host.environment, cwd=folder, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=log)
        assert self.process.stdin and self.process.stdout
        self._sink, self._source = self.process.stdin, self.process.stdout
        if sys.platform == "linux" and "--batch" in options:
            # A batch's message then passes in one piece, not in many turns.
            import fcntl
            with contextlib.suppress(OSError, AttributeError):
                fcntl.fcntl(self._source, fcntl.F_SETPIPE_SZ, 1 << 20)
        self.stop = weakref.finalize(self, _stop, self.process, self.host, log)

    def exchange(self, request: bytes) -> tuple[int, bytes]:
        if not self.stop.alive:
            raise SimulatorError("the simulator is closed")
        try:
            answer = (
                self.host.wait_for(lambda: self._transfer(request))
                if self.host.models else self._transfer(request))
        except BaseException:
            # Half an exchange would put every later one out of step.
            self.stop()
            raise
        if answer is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(timeout=2)
            told = self._with_keys(self.stop() or "")
            raise _program.error_for(self.process.returncode, told)
        return answer

    def _transfer(self, request: bytes) -> tuple[int, bytes] | None:
        try:
            self._sink.write(request)
            self._sink.flush()
            return _wire.read_frame(self._source)
        except (EOFError, OSError):
            return None


def checked_seed(seed: Any) -> int:
    if not 0 <= operator.index(seed) < 2**63:
        raise ValueError(f"the seed is {seed}; it must be 0 to 2**63 - 1")
    return int(seed)


def _stop(process: Process, host: Host, log: IO[bytes]) -> str:
    """Ends the process, and returns what it wrote to standard error."""
    if not process.is_ours():
        return ""
    process.stop()
    host.close()
    for stream in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            stream.close()
    with log:
        log.seek(0)
        return log.read().decode(errors="replace")
