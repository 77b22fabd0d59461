"""Sees one command of the simulator through, and passes its messages on."""
from __future__ import annotations

import collections
import contextlib
import io
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import IO, Sequence

from . import _program
from ._display import ProgressBar
from ._host import Host
from ._objects import Arguments
from ._process import Process
from ._program import PathLike

_PROGRESS = re.compile(r"(?:\[[#-]+\] )?((\d+)%, \d+ of \d+ .*)")
_HOLD_S = 0.5
_CALLER = {"WPMEC_PROGRESS": "1", "WPMEC_CALLER": "python"}


def execute(
    command: str,
    arguments: Arguments,
    plugins: Sequence[PathLike],
    options: Sequence[str],
    name: str = "study",
) -> bytes:
    """Sees a command through, and returns its standard output."""
    with contextlib.ExitStack() as stack:
        words = arguments.words(command, plugins) + list(options)
        if arguments.file is None:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            words.append(str(Path(folder, f"{name}.yaml")))
            Path(words[-1]).write_text("version: 1")
        output = stack.enter_context(tempfile.TemporaryFile())
        host = stack.enter_context(contextlib.closing(Host(arguments.models)))
        messages = stack.enter_context(contextlib.closing(_Messages()))
        process = stack.enter_context(Process(
            words, {**host.environment, **_CALLER},
            stdout=output, stderr=subprocess.PIPE))
        try:
            code = host.wait_for(
                lambda: messages.read(process, arguments), messages.show)
        except Exception as error:
            # The simulator then stops by itself.
            if host.has_failed_run and messages.all_read.wait(5):
                _add_hints(error, output)
            raise
        if code != 0:
            # The cause of the failure matters more than the result folder.
            told = sorted(
                messages.told, key=lambda line: line.startswith("Results: "))
            raise _program.error_for(code, "".join(told))
        messages.show(hold_s=0)
        output.seek(0)
        printed = output.read()
    return printed


def _add_hints(error: Exception, output: IO[bytes]) -> None:
    """A study that an exception has stopped prints how to look into it."""
    output.seek(0)
    hints = output.read().decode(errors="replace").replace("\r\n", "\n")
    if hints and hasattr(error, "add_note"):
        error.add_note(hints.rstrip())
    else:
        sys.stderr.write(hints)


class _Messages:
    """Passes the simulator's standard error on, a moment late.

    Its last words before a failure then come once, in the exception.
    """

    def __init__(self) -> None:
        self.told: collections.deque[str] = collections.deque(maxlen=100)
        self._held: collections.deque[tuple[float, str]] = collections.deque()
        self._bar = ProgressBar()
        self.all_read = threading.Event()

    def read(self, process: Process, arguments: Arguments) -> int:
        assert process.stderr
        with io.TextIOWrapper(
            process.stderr, "utf-8", "replace", newline=""
        ) as lines:
            for line in lines:
                if progress := _PROGRESS.fullmatch(line.strip()):
                    self._bar.set(int(progress[2]), progress[1])
                elif line.strip() or not line.endswith("\r"):
                    line = arguments.with_keys(line.rstrip("\r\n")) + "\n"
                    self.told.append(line)
                    self._held.append((time.monotonic(), line))
        self.all_read.set()
        return process.wait()

    def show(self, hold_s: float = _HOLD_S) -> None:
        while self._held and (
            time.monotonic() - self._held[0][0] >= hold_s
            or len(self._held) > 100
        ):
            self._bar.make_room()
            sys.stderr.write(self._held.popleft()[1])
        self._bar.draw()

    def close(self) -> None:
        self._bar.close()
