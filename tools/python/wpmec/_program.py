"""Finds the wpmec program and builds its command lines."""
from __future__ import annotations

import datetime
import json
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence, Union

from ._errors import InputError, RunError, SimulatorError
from ._numbers import refuse_masked

PathLike = Union[str, "os.PathLike[str]"]


def command_line(
    command: str,
    scenario: PathLike | None,
    settings: Mapping[str, Any] | None,
    plugins: Sequence[PathLike],
) -> list[str]:
    words = [os.path.abspath(_find()), command]
    if scenario is not None:
        path = os.fspath(scenario)
        words.append(os.path.abspath(path) if path.startswith("-") else path)
    words += overrides((settings or {}).items())
    for plugin in plugins:
        words += ["--plugins", os.path.abspath(plugin)]
    return words


def overrides(settings: Iterable[tuple[str, Any]]) -> list[str]:
    words = []
    for key, value in settings:
        # A masked value would travel as null, which means the default.
        refuse_masked(f"the setting {key}", value, InputError)
        words += ["--set", f"{key}={_to_yaml(value)}"]
    return words


def environment() -> dict[str, str]:
    """Makes 'python3' in a scenario's command mean this very Python."""
    defaults = {"WPMEC_PYTHON": sys.executable}
    if sys.platform == "linux":
        import resource
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            # Else glibc takes 64 MB of the limit for each thread.
            defaults["MALLOC_ARENA_MAX"] = "1"
    return {**defaults, **os.environ}


def error_for(code: int, message: str) -> SimulatorError:
    kind = {1: RunError, 2: InputError}.get(code)
    if kind is None:
        message = f"the simulator ended with code {code}\n{message}"
    return (kind or SimulatorError)(message.strip())


def _to_yaml(value: Any) -> str:
    """JSON is YAML, but for its words for numbers that are not finite."""
    return re.sub(
        r'"(?:[^"\\]|\\.)*"|Infinity|NaN',
        lambda word: {"Infinity": ".inf", "NaN": ".nan"}.get(word[0], word[0]),
        json.dumps(value, ensure_ascii=False, default=_plain))


def _plain(value: Any) -> Any:
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()!r} s"
    if hasattr(value, "tolist"):  # NumPy and pandas
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, range):
        return list(value)
    raise TypeError(
        "a setting is a number, text, a path, or a list or dictionary of "
        f"those, not a {type(value).__name__}")


def _find() -> str:
    chosen = os.environ.get("WPMEC")
    if chosen:
        found = shutil.which(chosen)
        if found is None:
            raise SimulatorError(
                f"cannot find the program {chosen}, which the environment "
                "variable WPMEC names; correct it or remove it")
        return found
    # None stands for the PATH.
    for folder in (
        Path(__file__).parent / "_bin", None, Path.home() / ".dotnet" / "tools"
    ):
        found = shutil.which("wpmec", path=folder)
        if found is not None:
            return found
    raise SimulatorError(
        "cannot find the simulator; install it from a clone with: "
        f"{sys.executable} -m pip install ./tools/python\n"
        "Or set the environment variable WPMEC to the program's full path.")
