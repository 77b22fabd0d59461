"""Searches for a limit or an optimum at every sweep point."""
from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from typing import Any, Mapping, Sequence

from . import _program
from ._program import PathLike
from ._results import Results, _read


class SearchResults(Results):
    """A search's folder, whose runs have each point at its value.

    ``points`` has a row per sweep point, with its ``value`` in SI units (NaN
    without one), the bracket ``low`` to ``high``, and a ``status``.
    ``steps`` has a row per value that was tried.
    """

    def __init__(self, folder: PathLike) -> None:
        super().__init__(folder)
        self.points = _read(self.folder / "search.csv")
        self.steps = _read(self.folder / "search_steps.csv")


def search(
    scenario: PathLike,
    settings: Mapping[str, Any] | None = None,
    *,
    vary: Mapping[str, tuple[float | str, float | str]] | str,
    highest: bool = False,
    lowest: bool = False,
    minimise: str | None = None,
    maximise: str | None = None,
    while_: str | Sequence[str] = (),
    tolerance: float | None = None,
    out: PathLike | None = None,
    plugins: Sequence[PathLike] = (),
    jobs: int | None = None,
    report: bool = True,
    fresh: bool = False,
) -> SearchResults:
    """Searches as ``wpmec search`` does, and loads its results.

    ``vary`` maps a key to the two ends of its range, or is "KEY=FROM..TO".
    Give one of ``highest``, ``lowest``, ``minimise`` and ``maximise``.
    ``while_`` is "stable", a limit such as "latency_s<=50ms", or several.
    ``out`` is by default results/NAME-search. The rest is as for ``run``.
    """
    ranges = [vary] if isinstance(vary, str) else [
        f"{key}={low}..{high}" for key, (low, high) in vary.items()]
    conditions = [while_] if isinstance(while_, str) else while_
    values = {"minimise": minimise, "maximise": maximise,
              "tolerance": tolerance, "jobs": jobs}
    flags = {"highest": highest, "lowest": lowest,
             "no-report": not report, "fresh": fresh}
    options = [
        *(f"--vary={text}" for text in ranges),
        *(f"--while={text}" for text in conditions),
        *(f"--{name}={value}" for name, value in values.items()
          if value is not None),
        *(f"--{name}" for name, is_set in flags.items() if is_set)]
    path = Path(scenario).absolute()
    name = path.parent.name if path.stem == "scenario" else path.stem
    folder = Path("results", f"{name}-search") if out is None else Path(out)
    words = _program.command_line("search", scenario, settings, plugins)
    done = subprocess.run(
        [*words, *options, "--out", str(folder.absolute())],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
        env=_program.environment(), encoding="utf-8", errors="replace")
    if done.returncode != 0:
        raise _program.error_for(done.returncode, done.stderr)
    sys.stderr.write(done.stderr)
    return SearchResults(folder)
