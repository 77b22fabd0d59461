"""Shows a study in a terminal or a notebook: its progress and its tables."""
from __future__ import annotations

import html
import importlib
import re
import sys
from typing import Any, Mapping

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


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


def as_text(digest: Mapping[str, Any], footer: str) -> str:
    tables = []
    for table in digest["tables"]:
        rows = [
            [_CONTROL.sub(" ", cell) for cell in row["cells"]]
            for row in table["rows"]]
        widths = [max(map(len, column)) for column in zip(*rows)]
        tables.append("".join(
            "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"
            for row in rows))
    return "\n".join(tables) + footer


def as_html(digest: Mapping[str, Any], footer: str) -> str:
    parts = []
    for table in digest["tables"]:
        parts.append("<table>")
        for index, row in enumerate(table["rows"]):
            tag = "td" if index else "th"
            cells = (
                f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row["cells"])
            parts.append(f"<tr>{''.join(cells)}</tr>")
        parts.append(f"</table><p>{html.escape(table['note'])}</p>")
    return f"{''.join(parts)}<p>{html.escape(footer)}</p>"
