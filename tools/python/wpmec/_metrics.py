"""Runs a Python metric for the simulator."""
from __future__ import annotations

import math
import numbers
import reprlib
from typing import Any, Mapping

import numpy as np

from . import _wire

RULE = "a metric is a class with the methods observe(slot) and result()"

_OBSERVED = _wire.frame(_wire.JSON, b"")


def is_metric(thing: Any) -> bool:
    kind = getattr(thing, "func", thing)  # It may be a partial.
    return isinstance(kind, type) and all(
        callable(getattr(kind, name, None)) for name in ("observe", "result"))


class Listener:
    """One run's instance of a metric."""

    def __init__(self, metric: Any, codec: _wire.Codec) -> None:
        self._codec = codec
        self._instance = metric(codec.network, **codec.parameters)

    def answer(self, kind: int, payload: bytes) -> bytes:
        """The simulator sends slots, and then the end."""
        if kind == _wire.SLOT:
            self._instance.observe(self._codec.read_slot(payload))
            return _OBSERVED
        result = self._instance.result()
        values: Any = reprlib.repr(result)
        if isinstance(result, Mapping):
            values = {str(name): _plain(one) for name, one in result.items()}
        return _wire.json_frame({"type": "result", "values": values})


def _plain(value: Any) -> float | str | None:
    """What is no finite number goes as text, for the simulator to refuse."""
    if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
        value = None if np.any(getattr(value, "mask", 0)) else value.item()
    if value is None or isinstance(value, str):
        return value
    if not isinstance(value, numbers.Real) or math.isinf(value):
        return reprlib.repr(value)
    return None if math.isnan(value) else float(value)
