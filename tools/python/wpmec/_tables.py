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
from ._numbers import floats, gains_or_vectors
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
            rows = np.stack(np.broadcast_arrays(
                *(_direction(model, part, slots, network) for part in pair)),
                axis=1)
        else:
            array = floats(f"the {model.kind} {model.name}", value, InputError)
            rows = _rows(model, array, slots, (call["devices"],))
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


def _direction(model: Model, value: Any, slots: int, network: Any) -> Any:
    """Gains as [slot, ap, device], or [slot, antenna, ap, device, part]."""
    name = f"the channel {model.name}"
    array = gains_or_vectors(name, value, InputError)
    pairs = (network.device_count, network.ap_count)
    antennas = int(np.max(getattr(network, "antennas", 1)))
    is_complex = array.dtype.kind == "c"
    if antennas == 1:
        is_vectors = array.ndim == 4 or (
            array.shape == (*pairs, 1) and array.imag.any())
        gains = (
            np.abs(_rows(model, array, slots, (*pairs, 1))[..., 0])**2
            if is_complex and is_vectors
            else _rows(model, floats(name, array, InputError), slots, pairs))
        return gains.swapaxes(1, 2)
    if not is_complex:
        raise InputError(
            f"{name} gives no vectors, which {antennas} antennas need; give "
            "complex amplitudes as [slot, device, ap, antenna], or set "
            "access_points.antennas to 1")
    vectors = _rows(model, array, slots, (*pairs, antennas)).swapaxes(1, 3)
    return np.stack([vectors.real, vectors.imag], axis=-1)


def _rows(
    model: Model, array: Any, slots: int, shape: tuple[int, ...]
) -> Any:
    if array.shape == shape:
        return array[None]
    if array.shape[1:] == shape and len(array) >= slots:
        return array[:slots]
    axes = ", ".join(["device", "ap", "antenna"][:len(shape)])
    raise InputError(
        f"the {model.kind} {model.name} has the shape {array.shape}; it must "
        f"be {(slots, *shape)} as [slot, {axes}], or {shape} for every slot")
