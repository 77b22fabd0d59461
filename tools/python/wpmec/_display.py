"""Shows a study in a terminal or a notebook: progress, a table, a figure."""
from __future__ import annotations

import html
import importlib
import sys
from typing import Any, Mapping

import numpy as np

_MOST_ROWS = 60
_COUNTS = ("unstable_runs", "unclear_runs", "failed_runs")
_OF_TASKS = ("drop_ratio", "task_delay_")
_OF_QUEUES = ("latency_s", "delay_")
_DELAYS = ("latency_s", "delay_mean_s", "task_delay_mean_s")
_UNITS = {"j": "J", "s": "s", "bps": "bit/s"}


class ProgressBar:
    """Any thread may set it; the caller's draws it."""

    def __init__(self) -> None:
        self._wanted: tuple[int, str] | None = None
        self._drawn: tuple[int, str] | None = None
        self._handle: Any = None
        self._width = 0
        ipython: Any = sys.modules.get("IPython")
        is_notebook = ipython and hasattr(ipython.get_ipython(), "kernel")
        self._notebook: Any = (
            is_notebook and importlib.import_module("IPython.display"))

    def set(self, percent: int, text: str) -> None:
        self._wanted = percent, text

    def draw(self) -> None:
        if self._wanted is None or self._wanted == self._drawn:
            return
        percent, text = self._drawn = self._wanted
        if self._notebook:
            self._show(
                f'<progress max="100" value="{percent}"></progress> '
                f"{html.escape(text)}")
        elif sys.stderr.isatty():
            self.make_room()
            line = f"[{'#' * (percent // 5):-<20}] {text}"
            print(line, end="\r", file=sys.stderr, flush=True)
            self._width = len(line)

    def make_room(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0

    def close(self) -> None:
        self.make_room()
        if self._handle:
            self._show("")

    def _show(self, markup: str) -> None:
        page = self._notebook.HTML(markup)
        if self._handle:
            self._handle.update(page)
        else:
            self._handle = self._notebook.display(page, display_id=True)


def without_unstable_delays(
    summary: Mapping[str, Any], runs: Mapping[str, Any]
) -> dict[str, Any]:
    """The delay of an unstable run only measures how long the run was."""
    shown = {name: cells.copy() for name, cells in summary.items()}
    ends = np.cumsum(summary["runs"]).astype(int)
    for metric in (name for name in _DELAYS if name in runs):
        counts = np.array(
            summary.get(f"{metric}_runs", summary["runs"]), float)
        for row in np.flatnonzero(summary["unstable_runs"] > 0):
            own = slice(ends[row] - int(summary["runs"][row]), ends[row])
            values = runs[metric][own][runs["stability"][own] != "unstable"]
            values = values[~np.isnan(values)]
            counts[row] = len(values)
            shown[f"{metric}_mean"][row] = (
                values.mean() if len(values) else np.nan)
            shown[f"{metric}_ci95_high"][row] = np.nan
        shown[f"{metric}_runs"] = counts
    return shown


def as_text(summary: Mapping[str, Any], waiting: str) -> str:
    rows = _rows(summary, waiting)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_html(summary: Mapping[str, Any], waiting: str, footer: str) -> str:
    lines = []
    for index, row in enumerate(_rows(summary, waiting)):
        tag = "td" if index else "th"
        cells = (f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table><p>{html.escape(footer)}</p>"


def plot(
    summary: Mapping[str, Any], y: str, chosen_x: str | None, ax: Any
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
    handles = []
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
        hollow = summary["unstable_runs"][rows] > 0
        ax.scatter(
            across[hollow], up[hollow], facecolors="white", zorder=3,
            edgecolors=handles[-1][0].get_color())
    if is_text:
        ax.set_xticks(range(len(names)), [_literal(name) for name in names])
        ax.set_xlim(-0.5, len(names) - 0.5)
    ax.set(xlabel=_title(x) if x in metrics else x, ylabel=_title(y))
    if others:
        ax.legend(handles, [_literal(label) for label in lines])
    if any(
        _coverage(summary, metric, row)
        for metric in (x, y) for row in range(len(summary["runs"]))
    ):
        ax.set_title(
            "means over only some runs or devices", loc="left", size="small")
    if summary["unstable_runs"].any():
        ax.set_title("hollow: with unstable runs", loc="right", size="small")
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


def _title(metric: str) -> str:
    stem, _, ending = metric.rpartition("_")
    title = f"{stem} ({_UNITS[ending]})" if ending in _UNITS else metric
    return title.replace("_", " ")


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


def _coverage(summary: Mapping[str, Any], metric: str, row: int) -> str:
    """Says where a mean leaves out some of the runs or devices."""
    def cell(name: str) -> Any:
        return summary[name][row] if name in summary else np.nan

    queued = cell("queued_devices_mean")
    covered = (
        cell("task_devices_mean") if metric.startswith(_OF_TASKS)
        else queued if metric.startswith(_OF_QUEUES) else np.nan)
    shares = [
        f"{some:.0f} of {total:.0f} {what}" for some, total, what in (
            (cell(f"{metric}_runs"), cell("runs"), "runs"),
            (covered, queued + cell("saturated_devices_mean"), "devices"))
        if 0 < some < total]
    return f" ({', '.join(shares)})" if shares else ""


def _headlines(summary: Mapping[str, Any], waiting: str) -> list[str]:
    """What the study is about, chosen as in the report's summary."""
    def has(metric: str, above: float = 0) -> bool:
        return bool(np.any(summary.get(f"{metric}_mean", np.nan) > above))

    has_tasks = has("tasks_arrived", above=-1)
    is_saturated = has("saturated_devices")
    has_bit_queues = bool(np.any(
        summary.get("queued_devices_mean", 0)
        > summary.get("task_devices_mean", 0)))
    is_unpowered = (
        has("device_energy_per_slot_j") and not has("energy_per_slot_j"))
    wanted = {
        "energy_per_slot_j": not is_unpowered,
        "device_energy_per_slot_j": is_unpowered,
        "throughput_bps": is_saturated,
        "drop_ratio": has_tasks,
        "task_delay_mean_s": has_tasks,
        waiting: has_bit_queues or (
            not has_tasks and (has(waiting) or not is_saturated)),
        "unpaid_idle_j": has("unpaid_idle_j"),
    }
    return [metric for metric, is_wanted in wanted.items() if is_wanted]


def _rows(summary: Mapping[str, Any], waiting: str) -> list[list[str]]:
    keys = [key for key in _swept(summary) if key != "scheduler"]
    keys += ["scheduler", "runs"]
    counts = [name for name in _COUNTS if np.any(summary.get(name, 0))]
    total, headlines = len(summary["runs"]), _headlines(summary, waiting)
    rows = [[
        *keys, *map(_title, headlines),
        *(name.replace("_", " ") for name in counts)]]
    for row in range(min(total, _MOST_ROWS)):
        cells = [str(summary[key][row]) for key in keys]
        for metric in headlines:
            mean = summary[f"{metric}_mean"][row]
            margin = _margin(summary, metric)[row]
            if margin < 1e-9 * abs(mean):
                margin = 0  # only rounding
            is_unstable = metric in _DELAYS and (
                0 < summary["runs"][row] == summary["unstable_runs"][row])
            cells.append(
                "unstable" if is_unstable
                else "-" if np.isnan(mean) else f"{mean:.4g}"
                + ("" if np.isnan(margin) else f" ± {margin:.2g}")
                + _coverage(summary, metric, row))
        rows.append(cells + [str(summary[name][row]) for name in counts])
    if total > _MOST_ROWS:
        rows.append([f"{total - _MOST_ROWS} more"] + [""] * (len(rows[0]) - 1))
    return rows
