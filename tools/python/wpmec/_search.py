"""Searches for a limit or an optimum at every sweep point."""
from __future__ import annotations

from pathlib import Path
from typing import Any, Mapping, Sequence

from ._execute import execute
from ._objects import Arguments, Scenario
from ._program import PathLike
from ._results import Results
from ._study import _name_of


class SearchResults(Results):
    """A search's folder, whose runs have each point at its value.

    ``points`` has a row per sweep point, with its ``value`` in SI units (NaN
    without one), the bracket ``low`` to ``high``, and a ``status``.
    ``steps`` has a row per value that was tried.
    """

    def __init__(self, folder: PathLike) -> None:
        super().__init__(folder)
        self.points = self._table("search.csv")
        self.steps = self._table("search_steps.csv")


def search(
    scenario: Scenario = None,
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
    """Finds the highest, lowest or best value of a key at each sweep point.

    :param vary: The key and the two ends of its range, as in
        ``{"arrivals.scale": (0.1, 4)}``.
    :param highest: Asks for the highest value that meets the conditions.
    :param lowest: Asks for the lowest such value.
    :param minimise: Asks for the value at which this metric is lowest.
    :param maximise: Asks for the value at which this metric is highest.
    :param while\\_: A condition, or a list of them. Each is "stable" or a
        limit such as "latency_s<=50ms".
    :param tolerance: The share of the value within which to find it.
    :returns: ``Results`` with two more tables. ``points`` has the ``value``
        and the ``status`` of each point, and ``steps`` every value tried.

    The other arguments are those of ``run``. By default, ``out`` is
    results/NAME-search.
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
    arguments = Arguments(scenario, settings)
    name = _name_of(arguments.file) if arguments.file else "study"
    folder = Path("results", f"{name}-search") if out is None else Path(out)
    options += ["--out", str(folder.absolute())]
    execute("search", arguments, plugins, options, name)
    return SearchResults(folder)
