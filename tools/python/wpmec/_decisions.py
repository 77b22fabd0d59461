"""Decisions to and from the numbers of a frame, as the layout has them."""
from __future__ import annotations

import array
import functools
import math
import struct
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from . import _beams
from ._layout import Field, Role
from ._model import Decision, Floats, Network
from ._numbers import number

_OWN = frozenset(vars(Decision()))
_ONLY_FLOATS = frozenset([float])
FLOAT64 = np.dtype(np.float64)


class DecisionCodec:
    def __init__(self, role: Role, network: Network) -> None:
        self._role, self._devices = role, network.device_count
        self._antennas = vars(network)["antennas"]
        self._has_beams = any(field.name == "beams" for field in role.lists)
        self._names = _OWN | {
            field.name for field in role.fields
            if not (field.is_absent or field.group or field.name == "beams")}
        self._absent = [
            (field.name, field.presence) for field in role.fields
            if field.is_absent and field.form != "array"]
        # What follows a record that leaves out all that is optional.
        self._rests = {
            field.name: [math.nan] * (field.width - field.required)
            for field in role.lists}
        self._no_lengths = [0.0] * len(role.lists)
        self._wpt_at, self._uploads_at = (
            list(self._rests).index(name) for name in ("wpt", "uploads"))
        blanks = b"".join(_bytes(field, None) for field, _ in role.arrays)
        cpu = next(at for field, at in role.arrays if field.name == "cpu_hz")
        self._around_cpu = blanks[:8 * cpu.start], blanks[8 * cpu.stop:]

    def write_usual(self, decision: Decision) -> bytes | None:
        """A short cut for floats in cpu_hz, wpt and uploads, and no more."""
        if (type(decision) is not Decision or len(decision.samples)
                or decision.more_wpt or decision.shares or len(decision.drops)
                or decision.placements or decision.speeds
                or len(decision.dropped_tasks) or decision.controls
                or decision.computes or decision.downloads
                or decision.wake_on or decision.wake_at_s is not None
                or len(decision.__dict__) != len(_OWN)):
            return None
        hertz, wpt, sent = decision.cpu_hz, decision.wpt, self._no_lengths[:]
        if (type(hertz) is np.ndarray and hertz.dtype is FLOAT64
                and hertz.shape == (self._devices,)):
            cpu = hertz.tobytes()
        elif isinstance(hertz, float):
            cpu = struct.pack("<d", hertz) * self._devices
        else:
            return None
        if wpt:
            if len(wpt) != 3:
                return None
            sent[self._wpt_at] = 1.0
            sent.extend(wpt)
            sent += self._rests["wpt"]
        sent[self._uploads_at] += len(decision.uploads)
        rest = self._rests["uploads"]
        for upload in decision.uploads:
            if len(upload) != 4:
                return None
            sent.extend(upload)
            sent += rest
        if not _ONLY_FLOATS.issuperset(map(type, sent)):
            return None
        return cpu.join(self._around_cpu) + _packer(len(sent))(*sent)

    def write(self, decisions: Sequence[Decision]) -> bytes:
        parts: list[Any] = []
        lists: list[list[float]] = [[] for _ in self._role.lists]
        for decision in decisions:
            given, lengths = self._fields_of(decision), []
            for field, _ in self._role.arrays:
                parts.append(_bytes(field, given.get(field.name)))
            for field, sent in zip(self._role.lists, lists):
                items = given.get(field.name)
                items = () if items is None else items
                items = [items] if isinstance(items, str) else items
                lengths.append(len(items))
                sent += field.numbers(items)
            parts.append(array.array("d", lengths))
        parts.append(array.array("d", sum(lists, [])))
        return b"".join(parts)

    def write_arrays(
        self, given: Mapping[str, Floats], runs: int, **shared: Sequence[Any]
    ) -> bytes:
        """The same from arrays with a row per run, as [run, item, column].

        Each of ``shared`` is a list that all runs have.
        """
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
            elif shared.get(field.name):
                rows[:, place] = len(shared[field.name])
                sent = field.numbers(shared[field.name])
                lists.append(np.tile(sent, runs).data)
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

        for field in role.grouped:
            if not np.isnan(values := np.asarray(
                    given.pop(field.name), float)).all():
                decision.controls[field.key] = values
        decision.wpt, *decision.more_wpt = _beams.put_together(
            given["wpt"], given.pop("beams", ()), self._antennas) or [None]
        for turn, upload in enumerate(given["uploads"]):
            if len(upload) > 4 and set(upload[5:]) == {None}:
                decision.shares[upload.device] = upload.share
                given["uploads"][turn] = upload[:4]
        return decision

    def _fields_of(self, decision: Decision) -> dict[str, Any]:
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
        for name, needs in self._absent:
            if len(given.get(name) or ()):
                raise ValueError(
                    f"the decision has {name}, which only a run {needs} takes")
        if decision.cpu_hz is None:
            raise TypeError("cpu_hz is None; give 0 for CPUs that are off")

        # A Decision keeps its first source and its shares apart.
        first = [decision.wpt] if decision.wpt else []
        given["wpt"], rows = _beams.take_apart(
            [*first, *decision.more_wpt], self._antennas)
        given["beams"] = rows if self._has_beams else None
        given.update(self._controls(decision.controls))
        if decision.shares:
            given["uploads"] = _with_shares(decision.uploads, decision.shares)
        return given

    def _controls(self, controls: Mapping[str, Any]) -> dict[str, Floats]:
        fields = {field.key: field for field in self._role.grouped}
        for name in controls.keys() - fields.keys():
            raise ValueError(
                f"the channel has no control {name!r}; it has "
                f"{', '.join(fields) or 'none'}")
        given = {}
        for name, values in controls.items():
            field = fields[name]
            given[field.name] = field.checked(values)
            if not np.isfinite(given[field.name]).all():
                raise ValueError(f"the control {name} must be finite")
        return given


@functools.lru_cache(maxsize=64)
def _packer(count: int) -> Callable[..., bytes]:
    return struct.Struct(f"<{count}d").pack


def _with_shares(uploads: list[Any], shares: Mapping[int, float]) -> list[Any]:
    """A share is for a device's plain upload, or else for all of its own."""
    devices = [int(number("device", upload[0])) for upload in uploads]
    plain = {one for one, upload in zip(devices, uploads) if len(upload) == 4}
    return [
        (*upload[:4], shares[one], *upload[5:])
        if one in shares and (len(upload) == 4 or one not in plain) else upload
        for one, upload in zip(devices, uploads)]


def _bytes(field: Field, value: Any) -> Any:
    if value is None:
        return array.array("d", [field.blank]) * field.size
    if not field.shape:
        return array.array("d", [field.number(value)])
    if isinstance(value, float):
        return array.array("d", [value]) * field.size
    return field.checked(value).tobytes("F")


def _items(field: Field, sent: list[float]) -> list[Any]:
    if not field.columns:
        return [
            field.value(one) if field.kind == "word" or one >= 0 else one
            for one in sent]
    return [
        _record(field, sent[at:at + field.width])
        for at in range(0, len(sent), field.width)]


def _record(field: Field, sent: list[float]) -> Any:
    """A window is a plain tuple, unless it has anything optional."""
    is_window = field.columns[0].kind != "whole"
    if is_window and all(map(math.isnan, sent[field.required:])):
        return tuple(sent[:field.required])
    return field.maker()(map(Field.value, field.columns, sent))
