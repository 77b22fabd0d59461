"""Decisions to and from the numbers of a frame, as the layout has them."""
from __future__ import annotations

import array
import math
from typing import Any, Mapping, Sequence

import numpy as np

from ._layout import Field, Role
from ._model import Decision, Floats
from ._numbers import number

_OWN = frozenset(vars(Decision()))
_ONLY_FLOATS = frozenset([float])


class DecisionCodec:
    def __init__(self, role: Role, devices: int) -> None:
        self._role, self._devices = role, devices
        self._names = _OWN | {
            field.name for field in role.fields if not field.is_absent}
        # What follows a record that leaves out all that is optional.
        self._lists = [
            (field, [math.nan] * (field.width - field.required),
             any(one.kind == "word" for one in field.columns))
            for field in role.lists]

    def write(
        self, decisions: Sequence[Decision], series: Sequence[str] = ()
    ) -> bytes:
        parts: list[Any] = []
        lists: list[list[float]] = [[] for _ in self._lists]
        for decision in decisions:
            given, lengths = self._fields_of(decision, series), []
            for field, _ in self._role.arrays:
                parts.append(_bytes(field, given.get(field.name)))
            for (field, rest, has_words), sent in zip(self._lists, lists):
                items = given.get(field.name)
                items = () if items is None else items
                lengths.append(len(items))
                if len(items):
                    sent += _numbers(field, items, rest, has_words)
            parts.append(array.array("d", lengths))
        parts.append(array.array("d", sum(lists, [])))
        for name in series:
            shape = {"name": name, "kind": "number", "shape": [self._devices]}
            values = Field(shape).checked(decisions[0].published[name])
            parts.append(values.tobytes())
        return b"".join(parts)

    def write_arrays(self, given: Mapping[str, Floats], runs: int) -> bytes:
        """The same from arrays with a row per run, as [run, item, column]."""
        role = self._role
        rows, lists = np.zeros((runs, role.row_length)), []
        for field, at in role.arrays:
            rows[:, at] = (
                given[field.name].reshape(runs, -1, order="F")
                if field.name in given else field.blank)
        for place, field in enumerate(role.lists, role.lengths_at):
            if field.name in given:
                _, rows[:, place], width = given[field.name].shape
                items = np.full(
                    (*given[field.name].shape[:2], field.width), math.nan)
                items[..., :width] = given[field.name]
                lists.append(items.data)
        return b"".join([rows.data, *lists])

    def read(self, sent: Floats) -> Decision:
        role, decision = self._role, Decision()
        given, start = vars(decision), role.row_length
        for field, at in role.arrays:
            given[field.name] = (
                field.array(sent[at]).copy() if field.shape
                else field.value(sent.item(at.start)))
        for field, count in zip(role.lists, sent[role.lengths_at:start]):
            end = start + int(count) * field.width
            given[field.name] = _items(field, sent[start:end].tolist())
            start = end

        decision.wpt, *decision.more_wpt = given["wpt"] or [None]
        for turn, upload in enumerate(given["uploads"]):
            if len(upload) > 4 and upload[4] is not None:
                decision.shares[int(upload[0])] = upload[4]
                given["uploads"][turn] = _trimmed(
                    [*upload[:4], None, *upload[5:]])
        return decision

    def _fields_of(
        self, decision: Decision, series: Sequence[str]
    ) -> dict[str, Any]:
        if not isinstance(decision, Decision):
            raise TypeError(
                f"expected a wpmec.Decision, not {type(decision).__name__}")
        given = dict(vars(decision))
        if type(decision) is not Decision:
            given = {
                name: getattr(decision, name, None) for name in self._names}
        elif not self._names.issuperset(given):
            raise AttributeError(
                f"a Decision has {sorted(self._names)}, and no "
                f"{sorted(given.keys() - self._names)}")
        if decision.published.keys() != set(series):
            raise ValueError(
                f"the decision publishes {sorted(decision.published)}, but "
                f"serve() was told of {sorted(series)}")
        if decision.cpu_hz is None:
            raise TypeError("cpu_hz is None; give 0 for CPUs that are off")

        # A Decision keeps its first source and its shares apart.
        first = [decision.wpt] if decision.wpt else []
        given["wpt"] = [*first, *decision.more_wpt]
        if decision.shares:
            given["uploads"] = [
                _with_share(upload, decision.shares)
                for upload in decision.uploads]
        return given


def _with_share(upload: Any, shares: Mapping[int, float]) -> Any:
    share = shares.get(int(number("device", upload[0])))
    return upload if share is None else (*upload[:4], share, *upload[5:])


def _bytes(field: Field, value: Any) -> Any:
    if value is None:
        return array.array("d", [field.blank]) * field.size
    if not field.shape:
        return array.array("d", [field.number(value)])
    if isinstance(value, float):
        return array.array("d", [value]) * field.size
    return field.checked(value).tobytes("F")


def _numbers(
    field: Field, items: Any, rest: list[float], has_words: bool
) -> list[float]:
    """Records of plain floats, the usual case, need no check of each value."""
    if not field.columns or has_words:
        return field.numbers(items)
    sent: list[float] = []
    for record in items:
        if len(record) != field.required:
            return field.numbers(items)
        sent += record
        sent += rest
    is_plain = _ONLY_FLOATS.issuperset(map(type, sent))
    return sent if is_plain else field.numbers(items)


def _items(field: Field, sent: list[float]) -> list[Any]:
    if not field.columns:
        return [
            field.value(one) if field.kind == "word" or one >= 0 else one
            for one in sent]
    return [
        _trimmed([
            column.value(one) if column.is_optional or column.words else one
            for column, one in zip(field.columns, sent[at:at + field.width])])
        for at in range(0, len(sent), field.width)]


def _trimmed(record: list[Any]) -> tuple[Any, ...]:
    while record[-1] is None:
        record.pop()
    return tuple(record)
