"""Reads a result table into arrays, holding few of its rows as text."""
from __future__ import annotations

import contextlib
import csv
import itertools
from pathlib import Path
from typing import Any, Collection, Dict, Sequence

import numpy as np
from numpy.typing import NDArray

Table = Dict[str, NDArray[Any]]

_ROWS_AT_ONCE = 512
_MEASURED = ("_j", "_s", "_bits", "_mean", "_median")
_FAMILIES = {"i": "number", "f": "number", "b": "flag", "U": "text"}


def read(path: Path, text: Collection[str]) -> Table:
    """The columns in ``text`` stay text, and others get the type that fits."""
    with path.open("rb") as raw:
        blocks = iter(lambda: raw.read(1 << 20), b"")
        most_rows = sum(block.count(b"\n") for block in blocks)
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.reader(file)
        header, count = next(reader), 0
        table: Table = {}
        while rows := list(itertools.islice(reader, _ROWS_AT_ONCE)):
            for index, name in enumerate(header):
                cells = [row[index] for row in rows]
                part = _text(cells) if name in text else _typed(name, cells)
                if name not in table:
                    table[name] = np.zeros(most_rows, part.dtype)
                column = table[name]
                if _FAMILIES[part.dtype.kind] != _FAMILIES[column.dtype.kind]:
                    table.clear()
                    return read(path, [*text, name])
                table[name] = column = column.astype(
                    np.promote_types(column.dtype, part.dtype), copy=False)
                column[count:count + len(rows)] = part
            count += len(rows)
    return {
        name: table[name][:count] if count
        else _text([]) if name in text else _typed(name, [])
        for name in header}


def _typed(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if cells and all(cell in ("true", "false") for cell in cells):
        return np.array([cell == "true" for cell in cells])
    with contextlib.suppress(ValueError, OverflowError):
        if not name.endswith(_MEASURED) and all(map(str.isdigit, cells)):
            return np.array(list(map(int, cells)), np.int64)
        return np.array([float(cell or "nan") for cell in cells])
    return _text(cells)


def _text(cells: Sequence[str]) -> NDArray[Any]:
    # The apostrophe is there to keep spreadsheets from running the text.
    return np.array([cell.removeprefix("'") for cell in cells], str)
