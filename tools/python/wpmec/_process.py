"""A child process that never outlives this one."""
from __future__ import annotations

import contextlib
import errno
import os
import signal
import subprocess
import sys
from typing import TYPE_CHECKING, Any, Callable, Mapping, Sequence

from ._errors import InputError, SimulatorError

if TYPE_CHECKING:
    _Popen = subprocess.Popen[bytes]
else:
    _Popen = subprocess.Popen

_WINDOWS_LINE_TOO_LONG = 206
_WINDOWS_NEW_PROCESS_GROUP = 0x200


class Process(_Popen):
    """It ends with all that it started: on stop(), or if Python is killed.

    It has a session of its own, or on Windows a process group, so Ctrl-C
    reaches only Python, which decides.
    """

    def __init__(
        self, words: Sequence[str], environment: Mapping[str, str],
        **options: Any,
    ) -> None:
        self._parent = os.getpid()
        if sys.platform == "win32":
            options["creationflags"] = _WINDOWS_NEW_PROCESS_GROUP
        else:
            options["start_new_session"] = True
        try:
            super().__init__(words, env=environment, **options)
        except OSError as error:
            code = getattr(error, "winerror", None)
            if error.errno == errno.E2BIG or code == _WINDOWS_LINE_TOO_LONG:
                raise InputError(
                    "the settings are too long for a command line; put the "
                    "long lists in a scenario file, which may be JSON"
                ) from None
            raise SimulatorError(f"cannot start {words[0]}: {error}") from None
        self._end_family: Callable[[], object] | None = _guard(self)

    def is_ours(self) -> bool:
        """False in a fork, which must leave its parent's processes alone."""
        return self._parent == os.getpid()

    def stop(self, patience_s: float = 0) -> None:
        if not self.is_ours():
            return
        if patience_s and self.poll() is None:
            self.terminate()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.wait(patience_s)
        finally:
            end_family, self._end_family = self._end_family, None
            if end_family:
                end_family()
            self.kill()
            self.wait()

    def __exit__(self, *details: Any) -> None:
        self.stop(patience_s=5)


if sys.platform == "win32":
    def _guard(process: Any) -> Callable[[], object]:
        """Windows kills the members of this job when its handle closes."""
        import ctypes
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint32 * 36)()  # the extended limits, class 9
        limits[4] = 0x2000  # JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
        kernel.SetInformationJobObject(job, 9, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(process._handle))
        return lambda: kernel.CloseHandle(job)
else:
    def _guard(process: Any) -> Callable[[], object]:
        """A shell that kills the group if its input ends without a line."""
        script = 'read -r line || kill -s KILL -- "-$0"'
        guard = subprocess.Popen(
            ["/bin/sh", "-c", script, str(process.pid)], stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            start_new_session=True)
        group = process.pid

        def end() -> None:
            with contextlib.suppress(OSError):
                os.killpg(group, signal.SIGKILL)
            guard.communicate(b"\n")

        return end
