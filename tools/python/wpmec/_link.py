"""The connection to one `wpmec serve`."""
from __future__ import annotations

import contextlib
import json
import operator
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


class Link:
    def __init__(
        self, arguments: Arguments, plugins: Sequence[PathLike],
        options: Sequence[str],
    ) -> None:
        words = [*arguments.words("serve", plugins), "--binary", *options]
        self._host = Host(arguments.models)
        self._with_keys = arguments.with_keys
        log = tempfile.TemporaryFile()
        self.process = Process(
            words, self._host.environment, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=log)
        assert self.process.stdin and self.process.stdout
        self._sink, self._source = self.process.stdin, self.process.stdout
        if sys.platform == "linux" and "--batch" in options:
            # A batch's message then passes in one piece, not in many turns.
            import fcntl
            with contextlib.suppress(OSError, AttributeError):
                fcntl.fcntl(self._source, fcntl.F_SETPIPE_SZ, 1 << 20)
        self._stop = weakref.finalize(
            self, _stop, self.process, self._host, log)

    def close(self) -> None:
        sys.stderr.write(self._stop() or "")

    def exchange(self, request: bytes = b"") -> bytes:
        """Sends the request, if any, and returns the next message."""
        if not self._stop.alive:
            raise SimulatorError("the simulator is closed")
        try:
            answer = (
                self._host.wait_for(lambda: self._transfer(request))
                if self._host.models else self._transfer(request))
        except BaseException:
            # Half an exchange would put every later one out of step.
            self._stop()
            raise
        if answer is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(timeout=2)
            told = self._with_keys(self._stop() or "")
            raise _program.error_for(self.process.returncode, told)
        kind, payload = answer
        if kind == _wire.JSON and payload.startswith(b'{"type":"error"'):
            raise RunError(json.loads(payload)["message"])
        return payload

    def metrics(self) -> dict[str, Any]:
        # An integer 0 would make Gymnasium round other environments' metrics.
        metrics: dict[str, Any] = json.loads(self.exchange(), parse_int=float)
        del metrics["type"]
        return metrics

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
    process.stop()
    host.close()
    for stream in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            stream.close()
    with log:
        log.seek(0)
        return log.read().decode(errors="replace")
