"""Slots of the caller's making, and the kernel's check of a decision."""
from __future__ import annotations

import json
from typing import Any, Mapping, Sequence

import numpy as np

from . import _wire
from ._layout import Field
from ._link import Link
from ._model import Decision, Slot
from ._objects import Arguments, Scenario
from ._program import PathLike


class Workbench:
    """Builds slots of a scenario's network for unit tests of a scheduler.

    Use it in a ``with`` block, or call ``close()``.
    """

    def __init__(
        self,
        scenario: Scenario = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
    ) -> None:
        self._link = Link(Arguments(scenario, settings), plugins, [])
        try:
            self._codec = _wire.Codec(json.loads(self._link.reset()))
            self._link.exchange()
        except BaseException:
            self.close()
            raise
        self.network = self._codec.network
        self._fields = {
            "index" if field.name == "slot" else field.name: field
            for field in self._codec.layout.observed.fields
            if not (field.is_derived or field.is_complex and field.is_absent)}

    def slot(self, **fields: Any) -> Slot:
        """The run's first slot, with these fields changed.

        An array may be one number for all. ``tasks`` has a list of Task for
        each device; without it, a backlog is one new task where tasks are
        kept. The backlogs of servers and backhauls follow ``offloaded_tasks``
        unless you give them. A state that no run can be in raises ValueError.
        """
        return self._codec.read_slot(self._ask("arrange", fields))

    def violation(self, slot: Slot, decision: Decision) -> str | None:
        """Returns the message for the first broken rule, or None."""
        fields = {
            name: getattr(slot, name) for name in self._fields
            if hasattr(slot, name)} | {"observed": slot.observed}
        answer = self._ask(
            "check", fields, self._codec.write_decision(decision))
        message: str | None = json.loads(answer)["violation"]
        return message

    def close(self) -> None:
        """Ends the simulator's process."""
        self._link.close()

    def __enter__(self) -> Workbench:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _ask(
        self, kind: str, fields: Mapping[str, Any], decision: bytes = b""
    ) -> bytes:
        slot = {}
        observed = fields.get("observed", {})
        fields = {
            **{key: one for key, one in fields.items() if key != "observed"},
            **{f"observed.{key}": one for key, one in observed.items()}}
        for name, value in fields.items():
            if name not in self._fields:
                raise ValueError(
                    f"{name!r} cannot be set; a slot takes "
                    f"{', '.join(self._fields)}")
            field = self._fields[name]
            slot[field.name] = self._as_json(field, value)
        answer = self._link.exchange(
            _wire.json_frame({"type": kind, "slot": slot}) + decision)
        if answer.startswith(b'{"type":"refusal"'):
            raise ValueError(json.loads(answer)["message"])
        return answer

    def _as_json(self, field: Field, value: Any) -> Any:
        if field.is_complex:
            parts = np.broadcast_to(np.asarray(value), field.shape[1:])
            value = np.stack([parts.real, parts.imag])
        if field.form == "array" and not field.words:
            array = field.checked(value)
            if not np.isfinite(array).all():
                raise ValueError(f"{field.name} must be finite")
            return array.tolist()
        if not field.columns:
            items = [value] if isinstance(value, str) else value
            return _cell(field, value) if field.form == "array" else [
                _cell(field, one) for one in items]
        if field.is_by_device:
            if len(value) not in (0, self.network.device_count):
                raise ValueError(f"{field.name} needs a list for each device")
            value = [
                _row(field, device, one) for device, own in enumerate(value)
                for one in own]
        elif field.has_tasks:
            value = [_row(field, one.device, one) for one in value]
        if any(len(record) != field.width for record in value):
            names = [one.name for one in field.columns[field.is_by_device:]]
            names = names[:4] if field.has_tasks else names
            raise ValueError(f"each of {field.name} must have {names}")
        return [
            {one.name: _cell(one, cell)
             for one, cell in zip(field.columns, record)}
            for record in value]


def _row(field: Field, device: int, record: Any) -> tuple[Any, ...]:
    """A task has its later columns as attributes, if at all."""
    later = field.columns[5:] if field.has_tasks else []
    return device, *record, *(getattr(record, one.name, None) for one in later)


def _cell(field: Field, value: Any) -> Any:
    if value is None and (field.is_optional or field.kind == "ap"):
        return None if field.is_optional else -1
    sent = field.number(value)
    if field.is_unlimited and sent == np.inf:
        return np.finfo(float).max
    if not np.isfinite(sent):
        raise ValueError(f"{field.name} must be finite")
    return value if field.words else sent
