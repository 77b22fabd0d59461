"""The binary encoding of the co-simulation protocol."""
from __future__ import annotations

import json
import struct
from typing import IO, Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._errors import SimulatorError
from ._model import Decision, Slot, read_network

PROTOCOL = 1
JSON, SLOT, DECISION = 1, 2, 3

_HEADER = struct.Struct("<II")
_WPT = struct.Struct("<3d")
_UPLOAD = struct.Struct("<4d")
_FIELDS = set(vars(Decision()))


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
    """Translates the slots and decisions of one run."""

    def __init__(
        self, start: Mapping[str, Any], series: Sequence[str] = ()
    ) -> None:
        if start["protocol"] != PROTOCOL:
            raise SimulatorError(
                f"the simulator speaks protocol {start['protocol']} and this "
                f"package {PROTOCOL}; install matching versions")
        self.network = read_network(start["network"])
        self.slots: int = start["slots"]
        self.parameters: Mapping[str, Any] = start["parameters"]
        self._rng = np.random.default_rng(start["seed"])
        self._series = series

    def read_slot(self, payload: bytes) -> Slot:
        n, m = self.network.device_count, self.network.ap_count
        numbers = np.frombuffer(payload, dtype="<f8")
        edge = 2 + 3 * n
        gains = numbers[edge + m:edge + m + 2 * m * n].reshape(2, m, n)
        return Slot(
            int(numbers[0]), numbers[2:2 + n], numbers[2 + n:2 + 2 * n],
            numbers[2 + 2 * n:edge], numbers[edge:edge + m],
            gains[0].T, gains[1].T, float(numbers[1]),
            self.network, self.parameters, self._rng)

    def write_decision(self, decision: Decision) -> bytes:
        if not isinstance(decision, Decision):
            raise TypeError(
                f"expected a wpmec.Decision, not {type(decision).__name__}")
        if type(decision) is Decision and vars(decision).keys() != _FIELDS:
            raise AttributeError(
                f"a Decision has {sorted(_FIELDS)}, and no "
                f"{sorted(vars(decision).keys() - _FIELDS)}")
        if decision.published.keys() != set(self._series):
            raise ValueError(
                f"the decision publishes {sorted(decision.published)}, but "
                f"serve() was told of {sorted(self._series)}")
        parts = [
            _WPT.pack(*(decision.wpt or (0, 0, 0))),
            self._per_device("cpu_hz", decision.cpu_hz),
        ]
        for name in self._series:
            parts.append(self._per_device(name, decision.published[name]))
        for upload in decision.uploads:
            parts.append(_UPLOAD.pack(*upload))
        return frame(DECISION, b"".join(parts))

    def _per_device(self, name: str, values: ArrayLike) -> bytes:
        count = self.network.device_count
        array = np.asarray(values, dtype="<f8")
        if array.shape == ():
            return array.tobytes() * count
        if array.shape != (count,):
            raise ValueError(
                f"{name} has the shape {array.shape}; it must be one number, "
                f"or {count}, one per device")
        return array.tobytes()
