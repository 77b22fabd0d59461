"""Runs whole studies."""
from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np

from . import _kept
from ._csv import Table
from ._errors import InputError
from ._execute import execute
from ._objects import Arguments, Scenario
from ._program import PathLike
from ._results import Results


def run(
    scenario: Scenario = None,
    settings: Mapping[str, Any] | None = None,
    *,
    out: PathLike | None = None,
    record: Sequence[str] = (),
    plugins: Sequence[PathLike] = (),
    jobs: int | None = None,
    report: bool = True,
    fresh: bool = False,
) -> Results:
    """Runs a scenario, as ``wpmec run`` does, and returns its ``Results``.

    :param scenario: A file, a dictionary of keys, or None for the paper's
        set-up. A model in it may be a function, a class or an array. Paths in
        a dictionary are relative to the working folder. Thousands of
        positions belong in a file, because a dictionary travels on the
        command line.
    :param settings: Changes to the scenario, by dotted keys, as in
        ``{"devices.count": 10}``. ``metrics`` takes a list of names and of
        classes with the methods ``observe(slot)`` and ``result()``.
    :param out: The result folder. By default, a file's study goes to
        results/NAME, and any other gets a folder of its own under results/.
    :param record: What to record in every run: any of "slots", "devices",
        "events", "decisions", "gains" and "tasks".
    :param plugins: Files or folders with more models in C#.
    :param jobs: How many runs to do at the same time. The default is one for
        each core. Your own functions always do one run at a time.
    :param report: Whether to draw the report and its figures.
    :param fresh: Whether to do every run again, even if it is stored.
    :raises InputError: If the scenario is wrong.
    :raises RunError: If a run fails. An exception in your own function
        reaches you as itself.
    """
    if out is None and scenario and not isinstance(scenario, Mapping):
        out = Path("results", _name_of(scenario))
    return _run(
        Arguments(scenario, settings), "study", out, record, plugins, jobs,
        report, fresh)


def compare(
    schedulers: Mapping[str, Any],
    scenario: Scenario = None,
    settings: Mapping[str, Any] | None = None,
    *,
    out: PathLike | None = None,
    record: Sequence[str] = (),
    plugins: Sequence[PathLike] = (),
    jobs: int | None = None,
    report: bool = True,
    fresh: bool = False,
) -> Results:
    """Runs several schedulers on the same draws, and returns ``Results``.

    :param schedulers: A dictionary from labels to schedulers, of which the
        first is the baseline. Each is a function from a ``Slot`` to a
        ``Decision``, a class as for ``serve``, or a bundled scheduler's name.
        To give options, write ``{"type": "proposed", "V": 5000}`` or
        ``{"type": MyClass, "parameters": {"length": 5}}``. They replace the
        scenario's own schedulers and its baseline.

    The other arguments are those of ``run``.
    """
    if not isinstance(schedulers, Mapping) or not schedulers:
        raise TypeError(
            "give the schedulers by label, as in "
            "{'mine': decide, 'paper': 'proposed'}")
    for key in settings or ():
        if key.removeprefix("sweep.") in ("scheduler", "scheduler.type"):
            raise InputError(f"the setting {key} would replace the schedulers")
    values = [
        {**(one if isinstance(one, Mapping) else {"type": one}),
         "label": str(label)}
        for label, one in schedulers.items()]
    sweep = {"sweep.scheduler.type": None, "sweep.scheduler": values}
    if len(values) > 1:
        sweep["baseline"] = None  # which means the first scheduler
    return _run(
        Arguments(scenario, settings, sweep), "compare", out, record, plugins,
        jobs, report, fresh)


def bound(
    scenario: Scenario = None,
    settings: Mapping[str, Any] | None = None,
    *,
    plugins: Sequence[PathLike] = (),
    jobs: int | None = None,
) -> Table:
    """Computes a lower bound on the energy of any stable scheduler.

    It returns a table with a row for each run. The bound is in the column
    ``energy_bound_per_slot_j``, which is NaN if ``status`` is "infeasible".
    If the bound does not cover the scenario, ``InputError`` gives the reason.
    """
    options = ["--json"] + ([] if jobs is None else ["--jobs", str(jobs)])
    printed = execute("bound", Arguments(scenario, settings), plugins, options)
    rows = json.loads(printed)["runs"]
    return {
        name: np.array(
            [np.nan if row[name] is None else row[name] for row in rows])
        for name in rows[0]}


def _name_of(scenario: PathLike) -> str:
    path = Path(scenario).absolute()
    return path.parent.name if path.stem == "scenario" else path.stem


def _run(
    arguments: Arguments, name: str, out: PathLike | None,
    record: Sequence[str], plugins: Sequence[PathLike], jobs: int | None,
    report: bool, fresh: bool,
) -> Results:
    own = Path("results", f"{name}-{arguments.digest()}")
    folder = Path(own if out is None else out).absolute()
    options = ["--out", str(folder)]
    series = record if isinstance(record, str) else ",".join(record)
    options += ["--record", series] if series else []
    options += ["--jobs", str(jobs)] if jobs is not None else []
    options += [] if report else ["--no-report"]
    options += ["--fresh"] if fresh else []
    kept = _kept.remember(arguments.models)
    execute("run", arguments, plugins, options, name)
    results = Results(folder)
    _kept.tie(kept, results)
    for model in arguments.models.values():
        is_array = model.kind != "scheduler" and not callable(model.value)
        if is_array and results.summary["runs"].max() > 1:
            warnings.warn(
                f"all replications share the one array of the {model.kind}, "
                "so the intervals leave out its variation; to include it, "
                "give a function", stacklevel=3)
    return results
