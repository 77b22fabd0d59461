"""Draws a summary with Matplotlib, named and scaled as in the report."""
from __future__ import annotations

import importlib
import sys
import textwrap
from typing import Any, Mapping

import numpy as np

_BOUND = "energy_bound_per_slot_j"
_PREFIXED = ("J", "W", "s", "Hz", "bit", "bit/s")


def plot(
    summary: Mapping[str, Any], digest: Mapping[str, Any], y: str,
    chosen_x: str | None, ax: Any,
) -> Any:
    keys = _swept(summary)
    metrics = [name[:-5] for name in summary if name.endswith("_mean")]
    numeric = [key for key in keys if summary[key].dtype.kind in "if"]
    numeric.sort(key=lambda key: -len(set(summary[key])))
    x = chosen_x or (numeric[0] if numeric else "scheduler")
    for name, known in ((y, metrics), (x, [*_keys(summary), *metrics])):
        if name not in known:
            raise ValueError(
                f"cannot draw {name!r}; choose from {', '.join(known)}")
    if ax is None:
        ax = _pyplot().subplots(layout="constrained")[1]

    others = [
        key for key in keys
        if x in metrics or not _is_same(summary[key], summary[x])]
    lines: dict[str, list[int]] = {}
    for row in range(len(summary["runs"])):
        lines.setdefault(_label(summary, others, row), []).append(row)
    is_text = x not in metrics and summary[x].dtype.kind not in "if"
    names = list(dict.fromkeys(map(str, summary[x]))) if is_text else []
    handles, bounds = [], []
    for rows in lines.values():
        if is_text:
            across = np.array([names.index(str(summary[x][k])) for k in rows])
        else:
            rows.sort(key=summary[f"{x}_mean" if x in metrics else x].item)
            across = summary[f"{x}_mean" if x in metrics else x][rows]
        up = summary[f"{y}_mean"][rows]
        handles.append(ax.errorbar(
            across, up, _margin(summary, y)[rows],
            _margin(summary, x)[rows] if x in metrics else None,
            fmt="o" if is_text else "o-", capsize=3))
        if y == "energy_per_slot_j" and _BOUND in summary:
            bounds.append((across, summary[_BOUND][rows]))
        hollow = summary["unstable_runs"][rows] > 0
        ax.scatter(
            across[hollow], up[hollow], facecolors="white", zorder=3,
            edgecolors=handles[-1][0].get_color())
    if is_text:
        ax.set_xticks(range(len(names)), [_literal(name) for name in names])
        ax.set_xlim(-0.5, len(names) - 0.5)
    described = {
        one["column"]: one for one in digest["metrics"] + digest["keys"]}
    described["scheduler"] = {"title": "Scheduler"}
    across_column, up_column = (
        described.get(name, {"title": name}) for name in (x, y))
    _set_up(ax, "x", {"title": across_column["title"]} if is_text
            else across_column)
    _set_up(ax, "y", up_column)
    labels = [_literal(label) for label in lines] if others else []
    bound = _draw_bounds(ax, bounds)
    if labels or bound:
        ax.legend(
            handles[:len(labels)] + bound,
            labels + ["lower bound"] * len(bound))
    notes = [column.get("note") for column in (across_column, up_column)]
    if summary["unstable_runs"].any():
        notes.append("A hollow marker has at least one unstable run.")
    if any(notes):
        text = " ".join(dict.fromkeys(filter(None, notes)))
        ax.set_title(textwrap.fill(text, 55), loc="left", size="small")
    return ax


def _pyplot() -> Any:
    try:
        return importlib.import_module("matplotlib.pyplot")
    except ModuleNotFoundError:
        raise ModuleNotFoundError(
            "plot() needs Matplotlib; install it with: "
            f"{sys.executable} -m pip install matplotlib") from None


def _literal(text: str) -> str:
    """Matplotlib reads $ as mathematics, and hides a label after a _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _set_up(ax: Any, side: str, column: Mapping[str, Any]) -> None:
    """The data stays in SI units, so each tick carries its own prefix."""
    ticker: Any = importlib.import_module("matplotlib.ticker")
    axis, unit = getattr(ax, f"{side}axis"), column.get("unit")
    if column.get("is_log"):
        ax.set(**{f"{side}scale": "log"})
    if unit in _PREFIXED:
        axis.set_major_formatter(ticker.EngFormatter(unit))
    ending = f" ({unit})" if unit and unit not in _PREFIXED else ""
    axis.set_label_text(_literal(column["title"] + ending))


def _draw_bounds(ax: Any, lines: list[tuple[Any, Any]]) -> list[Any]:
    """Returns one of them, for the legend. Schedulers share their bound."""
    distinct = {
        (across.tobytes(), up.tobytes()): (across, up)
        for across, up in lines if not np.isnan(up).all()}
    return [
        ax.plot(across, up, "k:_")[0] for across, up in distinct.values()][:1]


def _keys(summary: Mapping[str, Any]) -> list[str]:
    return list(summary)[:list(summary).index("runs")]


def _is_same(first: Any, second: Any) -> bool:
    return bool(first.tolist() == second.tolist())


def _swept(summary: Mapping[str, Any]) -> list[str]:
    """The columns that tell the points apart."""
    return [
        key for key in _keys(summary) if len(set(summary[key])) > 1 and (
            key == "scheduler"
            or not _is_same(summary[key], summary["scheduler"]))]


def _label(summary: Mapping[str, Any], keys: list[str], row: int) -> str:
    return ", ".join(
        str(summary[key][row]) if key == "scheduler"
        else f"{key} = {summary[key][row]}" for key in keys)


def _margin(summary: Mapping[str, Any], metric: str) -> Any:
    return summary[f"{metric}_ci95_high"] - summary[f"{metric}_mean"]
