"""A run's gains, arrivals or ambient power, from a function or an array."""
from __future__ import annotations

import hashlib
import json
import struct
from typing import Any, Mapping

import numpy as np

from ._errors import InputError
from ._layout import Layout
from ._model import Floats
from ._numbers import floats
from ._objects import Model


class Tables:
    def __init__(self) -> None:
        self._drawn: dict[bytes, bytes] = {}

    def answer(
        self, model: Model, call: Mapping[str, Any], start: Mapping[str, Any]
    ) -> tuple[bytes, Floats]:
        """The number of rows, and the rows: one per slot, or one for all."""
        network = Layout(start).network(start["network"])
        slots = start["slots"]
        slots *= network.channel_updates if model.kind == "channel" else 1
        value = model.value
        if callable(value):
            rng = np.random.default_rng(start["seed"])
            value = value(network, slots, rng, **start["parameters"])
        elif start["parameters"]:
            raise InputError(f"the {model.kind} array takes no parameters")
        if model.kind == "channel":
            pair = value if isinstance(value, tuple) else (value, value)
            if len(pair) != 2:
                raise InputError(
                    f"the channel {model.name} gives {len(pair)} arrays; give "
                    "one, or the pair (uplink, downlink)")
            shape = (network.device_count, network.ap_count)
            both = np.broadcast_arrays(
                *(_rows(model, part, slots, shape) for part in pair))
            rows = np.stack([part.swapaxes(1, 2) for part in both], axis=1)
        else:
            rows = _rows(model, value, slots, (call["devices"],))
        rows = np.ascontiguousarray(rows, dtype="<f8")
        if callable(model.value):
            self._check_repeats(model, json.dumps([call, start]), rows)
        return struct.pack("<q", len(rows)), rows

    def _check_repeats(self, model: Model, run: str, rows: Floats) -> None:
        """Paired intervals hold only if schedulers share their draws."""
        key = hashlib.sha256(run.encode()).digest()
        digest = hashlib.sha256(rows.data).digest()
        if self._drawn.setdefault(key, digest) != digest:
            raise InputError(
                f"the {model.kind} {model.name} gave other values for the "
                "same seed; draw only from the rng that it is given")


def _rows(
    model: Model, value: Any, slots: int, shape: tuple[int, ...]
) -> Floats:
    array = floats(f"the {model.kind} {model.name}", value, InputError)
    if array.shape == shape:
        return array[None]
    if array.shape[1:] == shape and len(array) >= slots:
        return array[:slots]
    axes = "device, ap" if model.kind == "channel" else "device"
    raise InputError(
        f"the {model.kind} {model.name} has the shape {array.shape}; it must "
        f"be {(slots, *shape)} as [slot, {axes}], or {shape} for every slot")
