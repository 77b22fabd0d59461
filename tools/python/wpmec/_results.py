"""Loads a result folder."""
from __future__ import annotations

import hashlib
import json
import re
import tempfile
from pathlib import Path
from typing import Any

from . import _csv, _display, _plot, _program
from ._csv import Table
from ._errors import InputError, SimulatorError
from ._explain import explain
from ._explanation import Explanation
from ._process import Process
from ._program import PathLike

_FORMAT_VERSION = 1
_MOST_ROWS = 200  # of the program's tables
_SHORTEST_NUMBER = re.compile(
    r"-?((0|[1-9]\d*)(\.0|\.\d*[1-9])?"
    r"|[1-9](\.\d*[1-9])?e(-0?[5-9]|[-+]?[1-9]\d+))", re.ASCII)
_WRITTEN_NUMBER = re.compile(
    r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_TEXT = ("scheduler", "fingerprint", "baseline")
_RECORDED_TEXT = {
    "events": ["event"], "decisions": ["action"],
    "tasks": ["place", "outcome", "server"], "observed": ["observation"],
}


class Results:
    """The results of a study. Printing it shows the command line's table.

    Each table is a dictionary from column names to arrays, which
    ``pandas.DataFrame`` takes as it is. An empty cell is NaN. This object
    keeps its own data, even if a later study writes into the same folder.
    """

    def __init__(self, folder: PathLike) -> None:
        #: The path of the result folder.
        self.folder = Path(folder).absolute()
        path = self.folder / "manifest.json"
        if not path.is_file() or not (self.folder / "runs.csv").is_file():
            raise InputError(f"{self.folder} is not a finished result folder")
        #: The versions and files with which the study was run.
        self.manifest: dict[str, Any] = json.loads(path.read_text("utf-8"))
        if self.manifest["format_version"] > _FORMAT_VERSION:
            raise InputError(
                f"{self.folder} has a later format; update this package")
        #: The metrics of each run, as in runs.csv.
        self.runs = self._table("runs.csv")
        #: The means and intervals of each point, as in summary.csv.
        self.summary = self._table("summary.csv")
        is_paired = (self.folder / "paired.csv").is_file()
        self._paired = self._table("paired.csv") if is_paired else None
        self._stamps = _stamps(self.folder)
        self._identity = hashlib.sha256(path.read_bytes()).hexdigest()
        self._stored: dict[str, Any] = _json(
            self.folder / "wpmec-store" / "digest")

    @property
    def report(self) -> Path:
        """The path of the report, which is drawn now if it is missing."""
        home = self._home()
        if not (home / "report.html").is_file():
            _report(home)
        return home / "report.html"

    def plot(
        self, y: str | None = None, x: str | None = None, *, ax: Any = None,
    ) -> Any:
        """Draws a metric with its 95% intervals, and returns the Axes.

        ``y`` is by default the energy that the summary shows. ``x`` is a swept
        key or another metric; by default the longest numeric sweep, or else
        the scheduler. A point with an unstable run is hollow. The data is in
        SI units, whatever prefix the ticks have.
        """
        digest = self._digest()
        return _plot.plot(self.summary, digest, y or digest["y"], x, ax)

    def paired(self) -> Table:
        """Each point's difference from the baseline, as in paired.csv."""
        if self._paired is None:
            raise FileNotFoundError(
                f"{self.folder} has no paired.csv, as it has no baseline")
        return {name: cells.copy() for name, cells in self._paired.items()}

    def slots(self, run: int = 0) -> Table:
        """The network's totals in each slot of a run, if recorded."""
        return self._recorded(run, "slots")

    def devices(self, run: int = 0) -> Table:
        """Each device's state in each slot of a run, if recorded."""
        return self._recorded(run, "devices")

    def events(self, run: int = 0) -> Table:
        """The events inside the slots of a run, if recorded."""
        return self._recorded(run, "events")

    def decisions(self, run: int = 0) -> Table:
        """The decisions of a run, if recorded."""
        return self._recorded(run, "decisions")

    def tasks(self, run: int = 0) -> Table:
        """Each task of a run with its place and its end, if recorded."""
        return self._recorded(run, "tasks")

    def gains(self, run: int = 0) -> Table:
        """The true gains of each draw of a run's channel, if recorded."""
        return self._recorded(run, "gains")

    def observed(self, run: int = 0) -> Table:
        """What a run's channel showed of its own in each slot, if recorded."""
        return self._recorded(run, "observed")

    def explain(
        self, run: int, slot: int, device: int | None = None, *,
        scheduler: Any = None, verify: bool | None = None,
    ) -> Explanation:
        """Prints the story of one slot, as ``wpmec.explain`` does."""
        return explain(
            self._home(), run, slot, device, scheduler=scheduler,
            verify=verify)

    def __repr__(self) -> str:
        return _display.as_text(*self._shown())

    def _repr_html_(self) -> str:
        return _display.as_html(*self._shown())

    def _shown(self) -> tuple[dict[str, Any], str]:
        """The tables, and what stands below them."""
        footer = f"in {self.folder}"
        try:
            digest = self._digest()
        except SimulatorError as error:
            return {"tables": []}, f"{footer}; cannot show it: {error}"
        failed = sum(self.summary.get("failed_runs", ()))
        rows = len(digest["tables"][-1]["rows"]) if digest["tables"] else 0
        if failed:
            footer += f"; failed runs, which are left out: {failed}"
        if rows > _MOST_ROWS:
            footer += f"; .summary has all {len(self.summary['runs'])} points"
        return digest, footer

    def _digest(self) -> dict[str, Any]:
        """The program's own tables and labels, which older folders lack."""
        if self._stored.get("manifest") != self._identity:
            made = json.loads(_report(self._home(), "--digest"))
            if made["manifest"] != self._identity:
                raise InputError(
                    "a later study has replaced these results in "
                    f"{self.folder}; load the folder again")
            self._stored = made
        return self._stored

    def _home(self) -> Path:
        """Where the tables are now, since a later study moves them."""
        key = self.manifest.get("study_key")
        if _json(self.folder / "manifest.json").get("study_key") == key:
            return self.folder
        return self.folder / "earlier" / str(key)

    def _table(self, name: str) -> Table:
        named = [
            axis["key"] for axis in self.manifest["axes"] if _has_names(axis)]
        return _csv.read(self.folder / name, [*_TEXT, *named])

    def _recorded(self, run: int, series: str) -> Table:
        stamp = self._stamps.get(str(run))
        home = self.folder / "runs" / str(run)
        if stamp and _json(home / "run.json").get("stamp") != stamp:
            # A later study has renumbered it, or put it back in the store.
            now = {held: name for name, held in _stamps(self.folder).items()}
            home = (
                self.folder / "runs" / now[stamp] if stamp in now
                else self.folder / "wpmec-store" / "recordings" / stamp)
        partial = self._home() / "failed" / str(run) / f"{series}.csv"
        if not stamp and partial.is_file():
            raise InputError(
                f"run {run} failed; what it had recorded is in {partial}")
        if not stamp or not (home / f"{series}.csv").is_file():
            raise InputError(
                f"run {run} has no {series}.csv; use record=['{series}']")
        text = _RECORDED_TEXT.get(series, ())
        return _csv.read(home / f"{series}.csv", text)


def load(folder: PathLike) -> Results:
    """Opens a result folder, and returns its ``Results``."""
    return Results(folder)


def _report(folder: Path, *options: str) -> bytes:
    """Runs ``wpmec report``, and returns its standard output."""
    words = [*_program.command_line("report", folder, None, ()), *options]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
        with Process(
            words, _program.environment(), stdout=output, stderr=log
        ) as process:
            code = process.wait()
        output.seek(0)
        log.seek(0)
        if code != 0:
            raise _program.error_for(code, log.read().decode(errors="replace"))
        return output.read()


def _has_names(axis: dict[str, Any]) -> bool:
    """Whether reading its labels as numbers would change or merge any."""
    labels = axis["labels"]
    if set(labels) <= {"true", "false"}:
        return False
    # These are no user's labels, but may keep the scenario's spelling.
    is_value = axis["unit"] or ".parameters." in axis["key"]
    spelling = _WRITTEN_NUMBER if is_value else _SHORTEST_NUMBER
    return not all(map(spelling.fullmatch, labels)) or (
        len(set(map(float, labels))) < len(labels)
        and not all(map(str.isdigit, labels)))


def _json(path: Path) -> Any:
    return json.loads(path.read_text("utf-8")) if path.is_file() else {}


def _stamps(folder: Path) -> dict[str, str]:
    """What each numbered recording is a recording of."""
    return {
        path.parent.name: _json(path)["stamp"]
        for path in folder.glob("runs/*/run.json")}
