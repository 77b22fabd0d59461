"""The binary encoding of the co-simulation protocol."""
from __future__ import annotations

import itertools
import json
import struct
from typing import IO, Any, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._errors import SimulatorError
from ._model import Decision, Floats, Slot, Task, read_network
from ._numbers import floats, number

PROTOCOL = 1
JSON, SLOT, DECISION = 1, 2, 3

_HEADER = struct.Struct("<II")
_WPT = struct.Struct("<3d")
_UPLOAD = struct.Struct("<4d")
_MOST_TASKS = 256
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


def _numbers(name: str, values: Iterable[Any]) -> list[float]:
    return [one if type(one) is float else number(name, one) for one in values]


def _read_tasks(counts: Floats, numbers: Floats) -> list[list[Task]]:
    tasks = (
        Task(bits, age, local == 1, int(ap) if ap >= 0 else None)
        for bits, age, local, ap in numbers.reshape(-1, 4).tolist())
    return [
        list(itertools.islice(tasks, min(int(count), _MOST_TASKS)))
        for count in counts]


def read_advice(payload: bytes) -> Decision:
    given = json.loads(payload, parse_int=float)["decision"]
    decision = Decision(np.array(given["cpu_hz"], dtype=np.float64))
    for window in given["wpt"]:
        decision.transfer_power(**window)
    for upload in given["uploads"]:
        decision.upload(**upload)
    decision.drops += map(int, given["drops"])
    return decision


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
        self._zeros = np.zeros(self.network.device_count)
        self._zeros.flags.writeable = False
        self._no_tasks = ((),) * self.network.device_count

    def read_slot(self, payload: bytes) -> Slot:
        numbers = np.frombuffer(payload, dtype="<f8")
        n, m = self.network.device_count, self.network.ap_count
        tasks_at = 2 + 5 * n + m + 2 * m * n
        slot, listed = self.slot_of(numbers[:tasks_at]), numbers[tasks_at:]
        if len(listed):
            end = 4 * int(np.minimum(slot.task_counts, _MOST_TASKS).sum())
            if len(listed) > end:
                listed, slot.dropped_bits = listed[:end], listed[end:]
        slot.tasks = (
            _read_tasks(slot.task_counts, listed) if len(listed)
            else self._no_tasks)
        return slot

    def slot_of(self, numbers: Floats) -> Slot:
        """A slot without its tasks, or from a row per run those of a batch."""
        n, m = self.network.device_count, self.network.ap_count
        runs, edge = numbers.shape[:-1], 2 + 3 * n
        rest = edge + m + 2 * m * n
        gains = numbers[..., edge + m:rest].reshape(*runs, 2 * m, n)
        gains = gains.swapaxes(-1, -2)
        energy_j: Any = numbers[:, 1] if runs else float(numbers[1])
        zeros = np.broadcast_to(0.0, (*runs, n)) if runs else self._zeros
        slot = Slot(
            int(numbers.item(0)), numbers[..., 2:2 + n],
            numbers[..., 2 + n:2 + 2 * n], numbers[..., 2 + 2 * n:edge],
            numbers[..., edge:edge + m], gains[..., :m], gains[..., m:],
            energy_j, self.network, self.parameters, self._rng, zeros, zeros,
            dropped_bits=zeros)
        if numbers.shape[-1] > rest:
            slot.ambient_w = numbers[..., rest:rest + n]
            slot.task_counts = numbers[..., rest + n:rest + 2 * n]
        if numbers.shape[-1] > rest + 2 * n:
            slot.dropped_bits = numbers[..., rest + 2 * n:]
        return slot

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
        if decision.more_wpt or decision.shares or decision.drops:
            return json_frame(self._as_json(decision))
        parts = [
            _WPT.pack(*_numbers("wpt", decision.wpt or (0, 0, 0))),
            self._per_device("cpu_hz", decision.cpu_hz),
        ]
        for name in self._series:
            parts.append(self._per_device(name, decision.published[name]))
        for upload in decision.uploads:
            parts.append(_UPLOAD.pack(*_numbers("uploads", upload)))
        return frame(DECISION, b"".join(parts))

    def _as_json(self, decision: Decision) -> dict[str, Any]:
        """For what the binary form of a decision has no place for."""
        series = {"cpu_hz": decision.cpu_hz, **decision.published}
        message: dict[str, Any] = {
            name: np.frombuffer(self._per_device(name, values), "<f8").tolist()
            for name, values in series.items()}
        window = ("ap", "power_w", "duration_s")
        message["wpt"] = [
            dict(zip(window, _numbers("wpt", wpt)))
            for wpt in (decision.wpt, *decision.more_wpt) if wpt]
        shares = {
            device: number("shares", share)
            for device, share in decision.shares.items() if share is not None}
        message["uploads"] = [
            dict(zip(("device", *window), _numbers("uploads", upload)),
                 share=shares.get(int(upload[0])))
            for upload in decision.uploads]
        message["drops"] = list(map(int, _numbers("drops", decision.drops)))
        return message

    def _per_device(self, name: str, values: ArrayLike) -> bytes:
        count = self.network.device_count
        array = floats(name, values).astype("<f8", copy=False)
        if array.shape == ():
            return array.tobytes() * count
        if array.shape != (count,):
            raise ValueError(
                f"{name} has the shape {array.shape}; it must be one number, "
                f"or {count}, one per device")
        return array.tobytes()
