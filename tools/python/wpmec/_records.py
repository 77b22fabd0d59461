"""Lists of records that are decoded only if somebody reads them."""
from __future__ import annotations

import functools
from typing import Any, Iterator, Sequence

from ._layout import Field
from ._model import Floats


class Records(Sequence[Any]):
    def __init__(self, field: Field, sent: Floats, devices: int) -> None:
        self._field, self._sent, self._devices = field, sent, devices

    @functools.cached_property
    def _items(self) -> Sequence[Any]:
        return self._field.items(self._sent, self._devices)

    def __len__(self) -> int:
        if self._field.is_by_device:
            return self._devices
        return len(self._sent) // self._field.width

    def __getitem__(self, place: Any) -> Any:
        return self._items[place]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._items == list(other)

    def __repr__(self) -> str:
        return repr(self._items)

    def __reduce__(self) -> Any:
        return list, (self._items,)
