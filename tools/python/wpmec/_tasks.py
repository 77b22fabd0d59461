"""Single tasks, as a scheduler or a metric sees them."""
from __future__ import annotations

from typing import Any, NamedTuple


class _AtDevice(NamedTuple):
    bits: float
    age_s: float
    begun_locally: bool
    ap: int | None


class Task(_AtDevice):
    """An open task. It unpacks as ``bits, age_s, begun_locally, ap``.

    ``bits`` are those at its device, and ``ap`` is where it is placed or was
    last sent, or None. Each other column of ``tasks`` in "Keys and models" is
    an attribute too: ``id``, ``device``, ``size_bits``, ``cycles``,
    ``cycles_per_bit``, ``deadline_s``, ``place``, ``server`` and ``begun``.
    For a ``Workbench``, you may give those by name.
    """

    def __new__(
        cls, bits: float, age_s: float, begun_locally: bool, ap: int | None,
        **more: Any,
    ) -> Task:
        task = tuple.__new__(cls, (bits, age_s, begun_locally, ap))
        vars(task).update(more)
        return task

    def __getattr__(self, name: str) -> Any:
        """Most schedulers read few columns, so each is decoded on demand."""
        columns, row = vars(self).get("_sent", ({}, ()))
        if name not in columns:
            raise AttributeError(f"this task has no {name!r}")
        place, column = columns[name]
        return column.value(row[place])

    def __repr__(self) -> str:
        columns = vars(self).get("_sent", (vars(self),))[0]
        names = dict.fromkeys([*self._fields, *columns])
        shown = (f"{name}={getattr(self, name)!r}" for name in names)
        return f"Task({', '.join(shown)})"


class EndedTask(NamedTuple):
    """A task that has been completed or dropped. Read its fields by name."""

    #: Its number in the run.
    id: int
    device: int
    #: Its whole size.
    bits: float
    #: When it arrived, from the start of the run.
    arrival_s: float
    #: When it ended, from the start of the run.
    end_s: float
    dropped: bool
    #: All the cycles that it needed.
    cycles: float
    #: Where it was placed or last sent, or None.
    ap: int | None
    #: The server that goes with that: an index, "cloud" or None.
    server: int | str | None
