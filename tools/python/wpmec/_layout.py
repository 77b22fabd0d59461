"""The simulator's table of fields, as it comes in the message `start`."""
from __future__ import annotations

import collections
import functools
import itertools
import math
from typing import Any, Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._errors import SimulatorError
from ._model import EndedTask, Floats, Network, Task
from ._numbers import floats, number
from ._windows import BY_FIELD, WptWindow

PROTOCOL = 1

# An index may have words too, which count down from here.
_FIRST_WORD = -2

_DTYPES = {"flag": bool, "whole": int, "device": int, "ap": int}


class Field:
    """A field, or a column of a field's records."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.name: str = given["name"]
        self.kind: str = given["kind"]
        self.form: str = given.get("form", "column")
        self.shape = tuple(given.get("shape", ()))
        self.size = math.prod(self.shape)
        self.is_complex = "complex" in given
        # A channel's own field lies in a dictionary, under its key.
        self.group: str | None = given.get("group")
        self.key = self.name.rpartition(".")[2]
        self.axes: list[str] = given.get("axes", [])
        self.min: float = given.get("min", -1.0)
        self.max: float = given.get("max", 1.0)
        self.levels: int = given.get("levels", 0)
        self.moves: str | None = given.get("moves")
        self.words: list[str] = given.get("words", [])
        self.is_absent = "absent" in given
        self.presence: str = given.get("present", "")
        self.is_optional = "optional" in given
        self.is_unlimited = "unlimited" in given
        self.is_derived = "derived" in given
        self.is_by_device = "by_device" in given
        self.columns = [Field(one) for one in given.get("columns", ())]
        self.has_tasks = Task._fields == tuple(
            one.name for one in self.columns[1:5])
        self.width = len(self.columns) or 1
        self.required = sum(not one.is_optional for one in self.columns)
        self.blank = (
            math.nan if self.is_optional else float(given.get("blank", 0)))

    def value(self, sent: float) -> Any:
        """What one number of a frame stands for."""
        if self.is_optional and math.isnan(sent):
            return None
        if self.kind == "number":
            return sent
        if self.kind == "word":
            return self.words[int(sent)]
        if self.words and sent <= _FIRST_WORD:
            return self.words[int(_FIRST_WORD - sent)]
        if self.kind == "flag":
            return sent != 0
        return None if sent < 0 and self.kind != "whole" else int(sent)

    def values(self, sent: list[float]) -> Iterable[Any]:
        is_plain = self.kind == "number" and not self.is_optional
        return sent if is_plain else map(
            {one: self.value(one) for one in set(sent)}.get, sent)

    def array(self, sent: Floats) -> Any:
        """Shapes the last axis, in which the first index varies fastest."""
        runs, shape = sent.shape[:-1], self.shape[self.is_complex:]
        if self.is_complex:
            sent = np.ascontiguousarray(sent).view(np.complex128)
            sent.flags.writeable = False
        shaped = sent.reshape(runs + shape[::-1])
        shaped = shaped.T if not runs else shaped.transpose(
            0, *range(len(shape), 0, -1))
        if self.kind not in _DTYPES or self.is_optional:
            return shaped
        typed: Any = shaped.astype(_DTYPES[self.kind])
        typed.flags.writeable = False
        return typed

    def items(self, sent: Floats, devices: int) -> Sequence[Any]:
        """A list's values or records, or a list of records per device."""
        if not self.columns:
            return list(self.values(sent.tolist()))
        first = int(self.is_by_device)
        columns, table = self.columns[first:], sent.reshape(-1, self.width).T
        records = self._tasks(table) if self.has_tasks else map(
            self.maker(first),
            zip(*map(Field.values, columns, table[first:].tolist())))
        if not first:
            return list(records)
        counts = np.bincount(table[0].astype(int), minlength=devices).tolist()
        return [list(itertools.islice(records, count)) for count in counts]

    def _tasks(self, table: Floats) -> Iterator[Task]:
        columns = {one.name: (k, one) for k, one in enumerate(self.columns)}
        for row in table.T.tolist():
            task = tuple.__new__(Task, (
                row[1], row[2], row[3] != 0,
                None if row[4] < 0 else int(row[4])))
            task.__dict__["_sent"] = columns, row
            yield task

    def maker(self, first: int = 0) -> Callable[[Any], Any]:
        """What makes a named record of the columns from that one on."""
        names = tuple(one.name for one in self.columns[first:])
        return _maker(self.name, names)

    def number(self, value: Any) -> float:
        """The number that stands for a user's value in a frame."""
        if type(value) is float and value == value and not self.words:
            return value
        if value is None and self.is_optional:
            return math.nan
        if self.kind == "word":
            if value not in self.words:
                raise ValueError(
                    f"{self.name} has {value!r}; it takes {self.words}")
            return float(self.words.index(value))
        if isinstance(value, str) and value in self.words:
            return float(_FIRST_WORD - self.words.index(value))
        if self.words and (isinstance(value, str) or value < 0):
            raise ValueError(
                f"{self.name} has {value!r}; it takes an index from 0, or "
                f"one of {self.words}")
        sent = number(self.name, value)
        if self.is_optional and math.isnan(sent):
            raise ValueError(f"{self.name} is NaN; give a number or None")
        return sent

    def numbers(self, items: Iterable[Any]) -> list[float]:
        """A list's items, of which a record may end after what it needs."""
        if not self.columns:
            return list(map(self.number, items))
        sent: list[float] = []
        for record in items:
            if not self.required <= len(record) <= self.width:
                names = ", ".join(one.name for one in self.columns)
                raise ValueError(
                    f"{self.name} has {record!r}; each must be ({names})")
            sent += map(Field.number, self.columns, record)
            sent += [math.nan] * (self.width - len(record))
        return sent

    def checked(self, values: ArrayLike) -> Floats:
        """A user's array, or one number for all of it."""
        array = floats(self.name, values)
        if array.shape == self.shape:
            return array
        if array.shape:
            raise ValueError(
                f"{self.name} has the shape {array.shape}; it must be one "
                f"number, or have the shape {self.shape}")
        return np.full(self.shape, array)


class Role:
    """Where the observed or the decided fields lie in a run's row."""

    def __init__(self, given: Iterable[Mapping[str, Any]]) -> None:
        self.fields = [Field(one) for one in given]
        present = [one for one in self.fields if not one.is_absent]
        self.lists = [one for one in present if one.form != "array"]
        self.grouped = [one for one in present if one.group]
        self.arrays: list[tuple[Field, slice]] = []
        self.lengths_at = 0
        for field in present:
            if field.form == "array":
                start, self.lengths_at = (
                    self.lengths_at, self.lengths_at + field.size)
                self.arrays.append((field, slice(start, self.lengths_at)))
        self.row_length = self.lengths_at + len(self.lists)


class Layout:
    def __init__(self, start: Mapping[str, Any]) -> None:
        if start["protocol"] != PROTOCOL or "layout" not in start:
            raise mismatch()
        self._network = [Field(one) for one in start["layout"]["network"]]
        self.observed = Role(start["layout"]["observed"])
        self.decided = Role(start["layout"]["decided"])

    def network(self, message: Mapping[str, Any]) -> Network:
        network = Network.__new__(Network)
        for field in self._network:
            value = message[field.name]
            missing = np.inf if field.is_unlimited else np.nan
            if field.shape and field.kind == "word":
                value = np.array(value)
                value.flags.writeable = False
            elif field.shape:
                value = np.array(value, float)  # A null becomes NaN.
                if field.is_unlimited:
                    value[np.isnan(value)] = missing
                value = value.astype(_DTYPES.get(field.kind, float))
                value.flags.writeable = False
            elif field.kind == "number":
                value = missing if value is None else float(value)
            vars(network)[field.name] = value
        if self.observed.grouped or self.decided.grouped:
            vars(network).update(
                _observations=self.observed.grouped,
                _controls=self.decided.grouped)
        return network


def mismatch() -> SimulatorError:
    return SimulatorError(
        "the simulator and this package are of different releases; install "
        "matching versions")


@functools.lru_cache(maxsize=None)
def _maker(name: str, columns: tuple[str, ...]) -> Callable[[Any], Any]:
    record: Any = BY_FIELD.get(name, EndedTask)
    if record is WptWindow:  # Its beams travel in a field of their own.
        return lambda values: WptWindow(*values)
    if columns != record._fields:
        new_type: Any = collections.namedtuple
        record = new_type(name, columns)
        record.__reduce__ = lambda self: (_remake, (name, columns, (*self,)))
    return functools.partial(tuple.__new__, record)


def _remake(name: str, columns: tuple[str, ...], values: Any) -> Any:
    return _maker(name, columns)(values)
