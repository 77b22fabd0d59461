"""Loads a result folder."""
from __future__ import annotations

import csv
import json
import tempfile
from pathlib import Path
from typing import Any, Dict

import numpy as np
from numpy.typing import NDArray

from . import _display, _program
from ._errors import InputError
from ._process import Process
from ._program import PathLike

Table = Dict[str, NDArray[Any]]

_FORMAT_VERSION = 1
_TEXT_COLUMNS = {"scheduler", "fingerprint", "baseline", "event", "action"}


class Results:
    """A result folder. Each table maps column names to arrays.

    ``pandas.DataFrame(table)`` takes one as it is. An empty cell is NaN.
    They stay those of this study when a later one takes the folder.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        path = self.folder / "manifest.json"
        if not path.is_file():
            raise InputError(f"{self.folder} is not a finished result folder")
        self.manifest: dict[str, Any] = json.loads(path.read_text("utf-8"))
        if self.manifest["format_version"] > _FORMAT_VERSION:
            raise InputError(
                f"{self.folder} has a later format; update this package")
        self.runs = _read(self.folder / "runs.csv")
        self.summary = _read(self.folder / "summary.csv")
        paired = self.folder / "paired.csv"
        self._paired = _read(paired) if paired.is_file() else None
        self._stamps = _stamps(self.folder)

    @property
    def report(self) -> Path:
        """The page of this study, which is drawn now if it is not there."""
        key = self.manifest.get("study_key")
        home = self.folder
        if _json(home / "manifest.json").get("study_key") != key:
            home = home / "earlier" / str(key)
        if not (home / "report.html").is_file():
            words = _program.command_line("report", home, None, ())
            with tempfile.TemporaryFile() as log, Process(
                words, _program.environment(), stdout=log, stderr=log
            ) as process:
                if process.wait() != 0:
                    log.seek(0)
                    told = log.read().decode(errors="replace")
                    raise _program.error_for(process.returncode, told)
        return home / "report.html"

    def plot(
        self, y: str = "energy_per_slot_j", x: str | None = None,
        *, ax: Any = None,
    ) -> Any:
        """Draws a metric with its 95% intervals, and returns the Axes.

        ``x`` is a swept key or another metric; by default the longest numeric
        sweep, or else the scheduler. A point with an unstable run is hollow.
        """
        return _display.plot(self.summary, y, x, ax)

    def paired(self) -> Table:
        """Differences from the baseline, where the sweep has one."""
        if self._paired is None:
            raise FileNotFoundError(
                f"{self.folder} has no paired.csv, as it has no baseline")
        return {name: cells.copy() for name, cells in self._paired.items()}

    def slots(self, run: int = 0) -> Table:
        return self._recorded(run, "slots")

    def devices(self, run: int = 0) -> Table:
        return self._recorded(run, "devices")

    def events(self, run: int = 0) -> Table:
        return self._recorded(run, "events")

    def decisions(self, run: int = 0) -> Table:
        return self._recorded(run, "decisions")

    def __repr__(self) -> str:
        return f"{_display.as_text(self.summary)}\nin {self.folder}"

    def _repr_html_(self) -> str:
        return _display.as_html(self.summary, f"in {self.folder}")

    def _recorded(self, run: int, series: str) -> Table:
        stamp = self._stamps.get(str(run))
        home = self.folder / "runs" / str(run)
        if stamp and _json(home / "run.json").get("stamp") != stamp:
            # A later study has renumbered it, or put it back in the store.
            now = {held: name for name, held in _stamps(self.folder).items()}
            home = (
                self.folder / "runs" / now[stamp] if stamp in now
                else self.folder / "wpmec-store" / "recordings" / stamp)
        if not stamp or not (home / f"{series}.csv").is_file():
            raise InputError(
                f"run {run} has no {series}.csv; use record=['{series}']")
        return _read(home / f"{series}.csv")


def load(folder: PathLike) -> Results:
    """Opens a result folder."""
    return Results(folder)


def _json(path: Path) -> Any:
    return json.loads(path.read_text("utf-8")) if path.is_file() else {}


def _stamps(folder: Path) -> dict[str, str]:
    """What each numbered recording is a recording of."""
    return {
        path.parent.name: _json(path)["stamp"]
        for path in folder.glob("runs/*/run.json")}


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
