"""The binary encoding of the co-simulation protocol."""
from __future__ import annotations

import json
import struct
from typing import IO, Any, Mapping, Sequence

import numpy as np

from ._decisions import FLOAT64, DecisionCodec
from ._layout import Field, Layout
from ._model import Decision, Floats, Slot
from ._numbers import floats
from ._records import Records

JSON, SLOT, DECISION, RAISED = 1, 2, 3, 4

_HEADER = struct.Struct("<II")


def read_frame(stream: IO[bytes]) -> tuple[int, bytes]:
    """Raises EOFError if the other side has gone."""
    header = stream.read(_HEADER.size)
    if len(header) == _HEADER.size:
        kind, length = _HEADER.unpack(header)
        payload = stream.read(length)
        if len(payload) == length:
            return kind, payload
    raise EOFError


def frame(kind: int, payload: bytes) -> bytes:
    return _HEADER.pack(kind, len(payload)) + payload


def json_frame(message: Mapping[str, Any]) -> bytes:
    return frame(JSON, json.dumps(message).encode())


class Codec:
    """Translates the slots and decisions of one run, as the layout says."""

    def __init__(
        self, start: Mapping[str, Any], omitted: Sequence[str] = ()
    ) -> None:
        self.layout = Layout(start)
        self.network = self.layout.network(start["network"])
        self.slots: int = start["slots"]
        self.parameters: Mapping[str, Any] = start["parameters"]
        self.decisions = DecisionCodec(
            self.layout.decided, self.network)
        self._omitted = omitted
        role = self._observed = self.layout.observed
        self.is_for_metric = start.get("role") == "metric"
        self._constants: dict[str, Any] = {
            "observed": {},
            "network": self.network, "parameters": self.parameters,
            "rng": np.random.default_rng(start["seed"]), **self._absent(())}
        self._absent_in_batch: dict[str, Any] | None = None
        self._announced: list[tuple[str, int]] = []

        # Most slots have nothing in their lists. Slot itself has a plan.
        self._row_bytes = 8 * role.row_length
        self._constants.update(
            (field.name, self._empty(field)) for field in role.lists
            if field.name != "plan")

        # Sorted by how they are read, as every step does that.
        self._singles: list[tuple[str, int, Any]] = [
            (field.name, at.start,
             field.value if field.is_optional
             else {"number": float, "whole": int}.get(field.kind, field.value))
            for field, at in role.arrays if not field.shape]
        self._plain = [
            (field.name, at, field.shape[::-1] if field.shape[1:] else None)
            for field, at in role.arrays
            if field.shape and field.kind == "number" and not field.is_complex]
        self._typed = [
            (field, at) for field, at in role.arrays
            if field.shape and (field.kind != "number" or field.is_complex)]

    def read_slot(self, payload: bytes) -> Slot:
        numbers = np.frombuffer(payload, FLOAT64)
        slot, role = self.slot_of_row(numbers), self._observed
        if len(payload) == self._row_bytes:
            return slot
        start = role.row_length
        for field, count in zip(
                role.lists, numbers[role.lengths_at:start].tolist()):
            if count:
                end = start + int(count) * field.width
                vars(slot)[field.name] = self._list(field, numbers[start:end])
                start = end
        return slot

    def slot_of_row(self, row: Floats) -> Slot:
        """A slot without its lists."""
        values = self._constants.copy()
        values["causes"] = []
        for name, place, convert in self._singles:
            values[name] = convert(row.item(place))
        for name, at, shape in self._plain:
            values[name] = row[at].reshape(shape).T if shape else row[at]
        for field, at in self._typed:
            values[field.name] = field.array(row[at])
        if self._observed.grouped:
            self._group(values)
        slot = object.__new__(Slot)
        slot.__dict__, values["index"] = values, values["slot"]
        return slot

    def read_slots(self, payload: bytes, runs: int) -> tuple[Slot, Floats]:
        """A slot whose fields have an entry per run, and the runs' rows."""
        numbers, role = np.frombuffer(payload, FLOAT64), self._observed
        start = runs * role.row_length
        rows = numbers[:start].reshape(runs, -1)
        if self._absent_in_batch is None:
            self._absent_in_batch = self._absent((runs,))
        values = {**self._constants, **self._absent_in_batch}
        for name, at, shape in self._plain:
            values[name] = rows[:, at]
        for field, at in role.arrays:
            if (len(field.shape) != 1 or field.kind != "number"
                    or field.is_complex):
                values[field.name] = field.array(rows[:, at])
        self._group(values)
        slot = object.__new__(Slot)
        slot.__dict__, values["index"] = values, int(values["slot"].min())
        for field in role.lists:
            if field.name != "plan":
                values[field.name] = [self._empty(field)] * runs
        for place, field in enumerate(role.lists, role.lengths_at):
            for run in rows[:, place].nonzero()[0].tolist():
                end = start + int(rows.item(run, place)) * field.width
                getattr(slot, field.name)[run] = self._list(
                    field, numbers[start:end])
                start = end
        return slot, rows

    def write_decision(self, decision: Decision) -> bytes:
        sent = self.decisions.write_usual(decision)
        if sent is None:
            sent = self.decisions.write([decision])
        if decision.published or self._announced:
            return self._with_published(sent, decision.published)
        return _HEADER.pack(DECISION, len(sent)) + sent

    def _with_published(
        self, sent: bytes, published: Mapping[str, Any]
    ) -> bytes:
        """The numbers follow the decision; a change of names comes first."""
        lengths, notice = [], b""
        for name, values in published.items():
            array = floats(f"published[{name!r}]", values)
            if array.ndim > 1 or not isinstance(name, str):
                raise ValueError(
                    f"published[{name!r}] has the shape {array.shape}; it "
                    "takes a name, and one number or a row of them")
            lengths.append((name, array.size))
            sent += array.tobytes()
        if lengths != self._announced:
            self._announced = lengths
            notice = json_frame({"type": "publish", "lengths": dict(lengths)})
        return notice + frame(DECISION, sent)

    def _group(self, values: dict[str, Any]) -> None:
        values["observed"] = {
            field.key: values.pop(field.name)
            for field in self._observed.grouped}

    def _list(self, field: Field, sent: Floats) -> Any:
        if field.form == "decision":
            return self.decisions.read(sent)
        if field.columns:
            return Records(field, sent, self.network.device_count)
        return field.items(sent, self.network.device_count)

    def _empty(self, field: Field) -> Any:
        if field.is_by_device:
            return ((),) * self.network.device_count
        return {"decision": None, "list": []}.get(field.form, ())

    def _absent(self, runs: tuple[int, ...]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for field in self._observed.fields:
            if field.name in self._omitted:
                values[field.name] = ()
            elif field.is_complex:
                continue  # A slot makes its vectors from the gains.
            elif field.is_absent and field.form != "array":
                empty = self._empty(field)
                values[field.name] = (empty,) * runs[0] if runs else empty
            elif field.is_absent and (runs or field.shape):
                blank = np.full((*runs, field.size), field.blank)
                blank.flags.writeable = False
                values[field.name] = field.array(blank)
            elif field.is_absent:
                values[field.name] = field.value(field.blank)
        return values
