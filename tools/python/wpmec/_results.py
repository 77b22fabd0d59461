"""Runs a scenario, and loads a result folder."""
from __future__ import annotations

import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, Dict, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _program
from ._errors import InputError
from ._program import PathLike

Table = Dict[str, NDArray[Any]]

_FORMAT_VERSION = 1
_TEXT_COLUMNS = {"scheduler", "fingerprint", "baseline", "event"}


class Results:
    """A result folder. Each table maps column names to arrays.

    ``pandas.DataFrame(table)`` takes one as it is. An empty cell is NaN.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        path = self.folder / "manifest.json"
        if not path.is_file():
            raise InputError(f"{self.folder} is not a finished result folder")
        self.manifest: dict[str, Any] = json.loads(path.read_text("utf-8"))
        if self.manifest["format_version"] > _FORMAT_VERSION:
            raise InputError(
                f"{self.folder} has a later format; update this package")
        self.runs = _read(self.folder / "runs.csv")
        self.summary = _read(self.folder / "summary.csv")

    def paired(self) -> Table:
        """Differences from the baseline, where the sweep has one."""
        return _read(self.folder / "paired.csv")

    def slots(self, run: int = 0) -> Table:
        return self._recorded(run, "slots")

    def devices(self, run: int = 0) -> Table:
        return self._recorded(run, "devices")

    def events(self, run: int = 0) -> Table:
        return self._recorded(run, "events")

    def _recorded(self, run: int, series: str) -> Table:
        path = self.folder / "runs" / str(run) / f"{series}.csv"
        if not path.is_file():
            raise InputError(
                f"run {run} has no {series}.csv; use record=['{series}']")
        return _read(path)


def load(folder: PathLike) -> Results:
    """Opens a result folder."""
    return Results(folder)


def run(
    scenario: PathLike,
    settings: Mapping[str, Any] | None = None,
    *,
    out: PathLike | None = None,
    record: Sequence[str] = (),
    plugins: Sequence[PathLike] = (),
    jobs: int | None = None,
    report: bool = True,
    fresh: bool = False,
) -> Results:
    """Runs one scenario file, as ``wpmec run`` does, and loads its results.

    ``settings`` maps dotted keys to values, as ``--set`` does. ``out`` is by
    default results/NAME, after the scenario's file. ``fresh`` does every run
    again, even if it is stored.
    """
    path = Path(scenario).absolute()
    name = path.parent.name if path.stem == "scenario" else path.stem
    folder = Path(out if out is not None else Path("results", name))
    words = _program.command_line("run", scenario, settings, plugins)
    words += ["--out", str(folder.absolute())]
    series = record if isinstance(record, str) else ",".join(record)
    words += ["--record", series] if series else []
    words += ["--jobs", str(jobs)] if jobs is not None else []
    words += [] if report else ["--no-report"]
    words += ["--fresh"] if fresh else []

    told = []
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
        env=_program.environment(), encoding="utf-8", errors="replace",
    ) as process:
        try:
            for line in process.stderr or ():
                told.append(line)
                sys.stderr.write(line)
        except BaseException:
            process.terminate()
            raise
    if process.returncode != 0:
        raise _program.error_for(process.returncode, "".join(told[-100:]))
    return Results(folder)


def _read(path: Path) -> Table:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {
        name: _column(name, [row[index] for row in rows])
        for index, name in enumerate(header)
    }


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name not in _TEXT_COLUMNS:
        if cells and set(cells) <= {"true", "false"}:
            return np.array([cell == "true" for cell in cells])
        try:
            if not name.endswith(("_j", "_s", "_bits", "_mean", "_median")):
                if all(cell.isdigit() for cell in cells):
                    return np.array([int(cell) for cell in cells], np.int64)
            return np.array([float(cell or "nan") for cell in cells])
        except (ValueError, OverflowError):
            pass  # Labels, then.
    # The apostrophe is there to keep spreadsheets from running the text.
    return np.array([cell.removeprefix("'") for cell in cells])
